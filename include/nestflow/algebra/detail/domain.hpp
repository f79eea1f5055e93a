// One interface over all kinds of analysis, on which every solver is written.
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
#include "nestflow/algebra/detail/set_domain.hpp"

namespace nestflow::detail {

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
    if constexpr (debug_build) require_known(analysis_, action);
    return gets_past(*this, x, [&] { return analysis_.transfer(action, x); });
  }
  bool assume(Action test, std::uint32_t arm, Value& x) const {
    if constexpr (guarded) {
      return gets_past(*this, x, [&] { return analysis_.assume(test, arm, x); });
    } else {
      return true;
    }
  }
  static const Value& publish(const Value& x) { return x; }
  static const Value& admit(const Value& x) { return x; }

 protected:
  const A& analysis() const { return analysis_; }

 private:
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
  void extend(Map& f, Action action) const {
    if constexpr (debug_build) require_known(this->analysis(), action);
    append(f, this->analysis().map(action));
  }
  void extend(Map& f, Action test, std::uint32_t arm) const {
    if constexpr (Base::guarded) append(f, this->analysis().map(test, arm));
  }
  void append(Map& f, const Map& g) const {
    f = Base::forward ? this->analysis().compose(g, f) : this->analysis().compose(f, g);
  }
};

template <class A>
inline constexpr bool transfers_a_copy = requires {
  { &A::transfer } -> std::convertible_to<void (A::*)(Action, nestflow::ValueOf<A>) const>;
};

template <class A>
[[deprecated("transfer changes a copy, which is lost: take the value by reference")]]
constexpr void transfer_takes_its_value_by_copy() {}

// Names the first requirement that a type misses, which a failed `A || B` concept does not.
template <class A>
constexpr bool check_analysis() {
  static_assert(requires { A::direction; }, "an analysis needs static constexpr Direction direction");
  if constexpr (requires { A::confluence; }) {
    static_assert(requires(const A a) { a.size(); }, "a gen/kill analysis needs size() const");
    static_assert(
        requires(const A a, FactSet x) { a.boundary(x); },
        "a gen/kill analysis needs boundary(auto& facts) const");
    static_assert(
        requires(const A a, FactSet x) { a.transfer(Action{}, x); },
        "a gen/kill analysis needs transfer(Action, auto& facts) const");
    static_assert(!NamesAssume<A> || Assumes<A, FactSet>,
                  "assume must be bool assume(Action, std::uint32_t arm, auto& facts) const");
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
    static_assert(!NamesAssume<A> || MonotoneDomain<A>::guarded,
                  "assume must be bool assume(Action, std::uint32_t arm, Value&) const");
    static_assert(
        !requires { typename A::Map; } || ClosedFormAnalysis<A>,
        "an analysis with a Map needs identity, map, compose, apply, Map::meet and Map::operator==");
  } else {
    static_assert(
        requires { typename A::Value; },
        "an analysis needs a Value type, or static constexpr Confluence confluence for gen/kill");
  }
  if constexpr (Analysis<A>) {
    if constexpr (transfers_a_copy<A>) transfer_takes_its_value_by_copy<A>();
  }
  return Analysis<A>;
}

// Calls `job(domain)` with the fastest domain that fits the analysis.
template <class A, class Job>
void with_domain(const A& analysis, Job&& job) {
  if constexpr (!check_analysis<A>()) {
    static_assert(Analysis<A>);
  } else if constexpr (SetAnalysis<A>) {
    if constexpr (TakesAnySet<A>) {
      if (analysis.size() <= WordSet::capacity)
        return static_cast<void>(job(DomainOfSets<A, WordSet>(analysis)));
    }
    job(DomainOfSets<A, FactSet>(analysis));
  } else if constexpr (ClosedFormAnalysis<A>) {
    job(ClosedFormDomain<A>(analysis));
  } else {
    job(MonotoneDomain<A>(analysis));
  }
}

}  // namespace nestflow::detail
