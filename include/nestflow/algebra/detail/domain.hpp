// One interface over the three kinds of analysis, on which every solver is written.
//
// A domain has `Value`, `forward`, `closed`, `idempotent`, `guarded`, `widens` and:
//   top() boundary() meet(x, y) transfer(action, x) assume(test, arm, x) publish(x) admit(value)
// `transfer` and `assume` return false where nothing gets past; in a backward problem they never do.
// A closed domain also has `Map` and:
//   identity() meet_maps(f, g) apply(f, x) star(f) extend(f, action) extend(f, test, arm) append(f, g)
// `extend` and `append` lengthen a path in execution order, whichever way values flow along it.
#pragma once

#include <type_traits>
#include <utility>

#include "nestflow/algebra/analysis.hpp"

namespace nestflow::detail {

// A gen/kill map is known by what it makes of the empty set and of the full one.
template <class Set>
struct GenKillMap {
  Set low, high;
  bool operator==(const GenKillMap&) const = default;
};

template <class Set>
struct Vacancy<GenKillMap<Set>> {
  NESTFLOW_INLINE static GenKillMap<Set> make() { return {Vacancy<Set>::make(), {}}; }
  NESTFLOW_INLINE static bool is(const GenKillMap<Set>& map) { return Vacancy<Set>::is(map.low); }
};

template <class A, class Set>
class GenKillDomain {
 public:
  using Value = Set;
  using Map = GenKillMap<Set>;
  static constexpr bool forward = A::direction == Direction::forward;
  static constexpr bool closed = true;
  static constexpr bool idempotent = true;
  static constexpr bool guarded = false;
  static constexpr bool widens = false;

  GenKillDomain(const A& analysis, Set empty) : analysis_(analysis), identity_{empty, std::move(empty)} {
    identity_.high.insert(0, static_cast<Fact>(analysis.size()));
  }

  Value top() const { return may ? identity_.low : identity_.high; }
  Value boundary() const {
    Value x = identity_.low;
    analysis_.boundary(x);
    return x;
  }
  static bool meet(Value& x, const Value& y) { return may ? x.unite(y) : x.intersect(y); }
  NESTFLOW_INLINE bool transfer(Action action, Value& x) const {
    analysis_.transfer(action, x);
    return true;
  }
  static bool assume(Action /*test*/, std::uint32_t /*arm*/, Value& /*x*/) { return true; }
  // Valid until the next call.
  NESTFLOW_INLINE const FactSet& publish(const Value& x) const {
    if constexpr (std::is_same_v<Set, FactSet>) {
      return x;
    } else {
      published_.word_ = x;
      return published_;
    }
  }
  // Fact by fact, since the caller's set may have been made with another size.
  Value admit(const FactSet& facts) const {
    Value x = identity_.low;
    facts.for_each([&](Fact fact) {
      if (fact >= analysis_.size()) detail::fail("a given value holds a fact that the analysis lacks");
      x.insert(fact);
    });
    return x;
  }

  const Map& identity() const { return identity_; }
  static bool meet_maps(Map& f, const Map& g) {
    const bool low = meet(f.low, g.low);
    return meet(f.high, g.high) || low;
  }
  static void apply(const Map& f, Value& x) { x.clamp(f.low, f.high); }
  // f* = f ∧ 1.
  bool star(Map& f) const {
    (may ? f.high : f.low) = may ? identity_.high : identity_.low;
    return true;
  }
  NESTFLOW_INLINE void extend(Map& f, Action action) const {
    if constexpr (forward) {
      analysis_.transfer(action, f.low);
      analysis_.transfer(action, f.high);
    } else if constexpr (std::is_same_v<Set, FactSet>) {
      extend_wide_backward(f, action);
    } else {
      append(f, map(action));
    }
  }
  static void extend(Map& /*f*/, Action /*test*/, std::uint32_t /*arm*/) {}
  static void append(Map& f, std::conditional_t<forward, const Map&, Map> g) {
    if constexpr (forward) {
      apply(g, f.low);
      apply(g, f.high);
    } else {
      apply(f, g.low);
      apply(f, g.high);
      f = std::move(g);
    }
  }

 private:
  static constexpr bool may = A::confluence == Confluence::some_path;

  NESTFLOW_INLINE Map map(Action action) const {
    Map g = identity_;
    analysis_.transfer(action, g.low);
    analysis_.transfer(action, g.high);
    return g;
  }
  // Many actions generate nothing or kill nothing, which leaves that half of the map as it is.
  void extend_wide_backward(Map& f, Action action) const {
    Map g = map(action);
    const bool generates = g.low.root_ != identity_.low.root_;
    const bool kills = g.high.root_ != identity_.high.root_;
    if (generates) apply(f, g.low);
    if (kills) apply(f, g.high);
    if (generates) f.low = std::move(g.low);
    if (kills) f.high = std::move(g.high);
  }

  const A& analysis_;
  Map identity_;
  mutable FactSet published_;
};

template <class A>
class MonotoneDomain {
 public:
  using Value = typename A::Value;
  static constexpr bool forward = A::direction == Direction::forward;
  static constexpr bool closed = false;
  static constexpr bool idempotent = false;
  static constexpr bool guarded = requires(const A a, Value x) { a.assume(Action{}, std::uint32_t{}, x); };
  static constexpr bool widens = Widenable<Value>;

  explicit MonotoneDomain(const A& analysis) : analysis_(analysis) {}

  static Value top() { return Value::top(); }
  Value boundary() const { return analysis_.boundary(); }
  static bool meet(Value& x, const Value& y) { return x.meet(y); }
  bool transfer(Action action, Value& x) const {
    return passes(x, [&] { return analysis_.transfer(action, x); });
  }
  bool assume(Action test, std::uint32_t arm, Value& x) const {
    if constexpr (guarded) {
      return passes(x, [&] { return analysis_.assume(test, arm, x); });
    } else {
      return true;
    }
  }
  static const Value& publish(const Value& x) { return x; }
  static const Value& admit(const Value& x) { return x; }

 protected:
  const A& analysis() const { return analysis_; }

 private:
  template <class Step>
  static bool passes(Value& x, Step step) {
    if constexpr (std::is_void_v<decltype(step())>) {
      step();
    } else if (!step()) {
      if constexpr (forward) return false;
      x = top();
    }
    return true;
  }

  const A& analysis_;
};

template <class A>
class ClosedFormDomain : public MonotoneDomain<A> {
  using Base = MonotoneDomain<A>;

 public:
  using Value = typename A::Value;
  using Map = typename A::Map;
  static constexpr bool closed = true;
  static constexpr bool idempotent = requires { requires A::idempotent; };

  static_assert(
      !Base::guarded || requires(const A a) { a.map(Action{}, std::uint32_t{}); },
      "a closed-form analysis with assume needs Map map(Action test, std::uint32_t arm) const");

  using Base::Base;

  Map identity() const { return this->analysis().identity(); }
  static bool meet_maps(Map& f, const Map& g) { return f.meet(g); }
  void apply(const Map& f, Value& x) const { this->analysis().apply(f, x); }
  // Squares f ∧ 1 until it rests, which takes log H steps. False if it never does.
  bool star(Map& f) const {
    constexpr int most_squarings = 64;
    f.meet(identity());
    if constexpr (idempotent) return true;
    for (int k = 0; k < most_squarings; ++k) {
      if (!f.meet(this->analysis().compose(f, f))) return true;
    }
    return false;
  }
  void extend(Map& f, Action action) const { append(f, this->analysis().map(action)); }
  void extend(Map& f, Action test, std::uint32_t arm) const {
    if constexpr (Base::guarded) append(f, this->analysis().map(test, arm));
  }
  void append(Map& f, const Map& g) const {
    f = Base::forward ? this->analysis().compose(g, f) : this->analysis().compose(f, g);
  }
};

// Names the first requirement that a type misses, which a failed `A || B` concept does not.
template <class A>
constexpr bool check_analysis() {
  static_assert(requires { A::direction; }, "an analysis needs static constexpr Direction direction");
  if constexpr (requires { A::confluence; }) {
    static_assert(requires(const A a) { a.size(); }, "a gen/kill analysis needs size() const");
    static_assert(
        requires(const A a, WordSet x) { a.boundary(x); },
        "a gen/kill analysis needs boundary(auto& facts) const");
    static_assert(
        requires(const A a, WordSet x) { a.transfer(Action{}, x); },
        "a gen/kill analysis needs transfer(Action, auto& facts) const");
  } else if constexpr (requires { typename A::Value; }) {
    using Value = typename A::Value;
    static_assert(std::copyable<Value>, "a Value must be copyable");
    static_assert(std::equality_comparable<Value>, "a Value needs operator==");
    static_assert(
        requires {
          { Value::top() } -> std::same_as<Value>;
        }, "a Value needs static Value top()");
    static_assert(
        requires(Value x, const Value y) {
          { x.meet(y) } -> std::same_as<bool>;
        }, "a Value needs bool meet(const Value&)");
    static_assert(
        requires(const A a) {
          { a.boundary() } -> std::same_as<Value>;
        }, "an analysis needs Value boundary() const");
    static_assert(
        requires(const A a, Value x) { a.transfer(Action{}, x); },
        "an analysis needs transfer(Action, Value&) const");
    // A misdeclared optional member would otherwise be passed over in silence.
    static_assert(
        !requires { &A::assume; } || MonotoneDomain<A>::guarded,
        "assume must be bool assume(Action, std::uint32_t arm, Value&) const");
    static_assert(
        !requires { typename A::Map; } || ClosedFormAnalysis<A>,
        "an analysis with a Map needs identity, map, compose, apply, Map::meet and Map::operator==");
  } else {
    static_assert(
        requires { typename A::Value; },
        "an analysis needs a Value type, or static constexpr Confluence confluence for gen/kill");
  }
  return Analysis<A>;
}

// Calls `job(domain)` with the fastest domain that fits the analysis.
template <class A, class Job>
void with_domain(const A& analysis, Job&& job) {
  if constexpr (!check_analysis<A>()) {
    static_assert(Analysis<A>);
  } else if constexpr (GenKillAnalysis<A>) {
    if (analysis.size() <= WordSet::capacity) {
      job(GenKillDomain<A, WordSet>(analysis, {}));
    } else {
      job(GenKillDomain<A, FactSet>(analysis, FactSet(analysis.size())));
    }
  } else if constexpr (ClosedFormAnalysis<A>) {
    job(ClosedFormDomain<A>(analysis));
  } else {
    job(MonotoneDomain<A>(analysis));
  }
}

}  // namespace nestflow::detail
