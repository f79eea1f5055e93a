// The domains of set analyses, on one word or on a `FactSet`. domain.hpp says what a domain is.
#pragma once

#include <type_traits>
#include <utility>

#include "nestflow/algebra/analysis.hpp"
#include "nestflow/algebra/detail/known_actions.hpp"

namespace nestflow::detail {

// Runs an analysis's `transfer` or `assume`, whose result is void or tells whether anything gets past.
template <class Domain, class Step>
NESTFLOW_INLINE bool gets_past(const Domain& domain, typename Domain::Value& x, Step step) {
  if constexpr (std::is_void_v<decltype(step())>) {
    step();
  } else if (!step()) {
    if constexpr (Domain::forward) return false;
    x = domain.top();
  }
  return true;
}

// A gen/kill map is known by what it makes of the empty set and of the full one.
template <class Set>
struct GenKillMap {
  Set low, high;
  bool operator==(const GenKillMap&) const = default;
};

// Lets one call of an analysis's `transfer` work on both halves of a map.
template <class Set>
class BothHalves {
 public:
  explicit BothHalves(GenKillMap<Set>& map) : map_(map) {}

  NESTFLOW_INLINE void insert(auto... facts) { map_.low.insert(facts...), map_.high.insert(facts...); }
  NESTFLOW_INLINE void insert_word(Word facts) { map_.low.insert_word(facts), map_.high.insert_word(facts); }
  NESTFLOW_INLINE void erase(auto... facts) { map_.low.erase(facts...), map_.high.erase(facts...); }
  NESTFLOW_INLINE void erase_word(Word facts) { map_.low.erase_word(facts), map_.high.erase_word(facts); }
  void erase_all(const FactSet& facts) { map_.low.erase_all(facts), map_.high.erase_all(facts); }

 private:
  GenKillMap<Set>& map_;
};

template <>
inline constexpr bool is_one_word<BothHalves<WordSet>> = true;

template <class Set>
struct Vacancy<GenKillMap<Set>> {
  NESTFLOW_INLINE static GenKillMap<Set> make() { return {Vacancy<Set>::make(), {}}; }
  NESTFLOW_INLINE static bool is(const GenKillMap<Set>& map) { return Vacancy<Set>::is(map.low); }
};

// The monoid of gen/kill maps. It reaches the analysis through a pointer, so code on it is compiled once.
template <class Set, Direction Way, Confluence Join>
class GenKillMaps {
 public:
  using Value = Set;
  using Map = GenKillMap<Set>;
  static constexpr bool forward = Way == Direction::forward;
  static constexpr bool closed = true;
  static constexpr bool idempotent = true;
  static constexpr bool guarded = false;

  template <class Domain>
  explicit GenKillMaps(const Domain& domain)
      : identity_(domain.identity()), domain_(&domain), extend_([](const void* of, Map& f, Action action) {
          static_cast<const Domain*>(of)->extend(f, action);
        }) {}

  Value top() const { return may ? identity_.low : identity_.high; }
  static bool meet(Value& x, const Value& y) { return may ? x.unite(y) : x.intersect(y); }

  const Map& identity() const { return identity_; }
  static bool meet_maps(Map& f, const Map& g) {
    const bool low = meet(f.low, g.low);
    return meet(f.high, g.high) || low;
  }
  static void apply(const Map& f, Value& x) { x.clamp(f.low, f.high); }
  // f* = f ∧ 1.
  static bool star(Map& f, const Map& identity) {
    (may ? f.high : f.low) = may ? identity.high : identity.low;
    return true;
  }
  bool star(Map& f) const { return star(f, identity_); }
  void extend(Map& f, Action action) const { extend_(domain_, f, action); }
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
  static constexpr bool may = Join == Confluence::some_path;

  const Map& identity_;
  const void* domain_;
  void (*extend_)(const void* domain, Map& f, Action action);
};

// Values only, which is all that an analysis has if it reads its facts.
template <class A, class Set>
class SetDomain {
 public:
  using Value = Set;
  static constexpr bool forward = A::direction == Direction::forward;
  static constexpr bool closed = false;
  static constexpr bool idempotent = false;
  static constexpr bool guarded = Assumes<A, FactSet>;
  static constexpr bool widens = false;

  explicit SetDomain(const A& analysis) : analysis_(analysis), size_(static_cast<Fact>(analysis.size())) {
    if constexpr (std::is_same_v<Set, FactSet>) identity_.low = identity_.high = FactSet(size_);
    identity_.high.insert(0, size_);
  }

  Fact size() const { return size_; }
  Value top() const { return may ? identity_.low : identity_.high; }
  Value boundary() const {
    Value x = identity_.low;
    View facts(x, size_);
    analysis_.boundary(facts);
    return x;
  }
  static bool meet(Value& x, const Value& y) { return may ? x.unite(y) : x.intersect(y); }
  NESTFLOW_INLINE bool transfer(Action action, Value& x) const {
    if constexpr (debug_build) require_known(analysis_, action);
    View facts(x, size_);
    if constexpr (GenKillAnalysis<A>) {
      analysis_.transfer(action, facts);
      return true;
    } else {
      return gets_past(*this, x, [&] { return analysis_.transfer(action, facts); });
    }
  }
  bool assume(Action test, std::uint32_t arm, Value& x) const {
    if constexpr (guarded) {
      View facts(x, size_);
      return gets_past(*this, x, [&] { return analysis_.assume(test, arm, facts); });
    } else {
      return true;
    }
  }
  // Valid until the next call.
  NESTFLOW_INLINE const FactSet& publish(const Value& x) const {
    if constexpr (std::is_same_v<Set, FactSet>) {
      return x;
    } else {
      published_.word_ = x;
      return published_;
    }
  }
  Value admit(const FactSet& facts) const {
    if constexpr (std::is_same_v<Set, FactSet>) {
      return with_size(facts, size_);
    } else {
      return {with_size(facts, size_).first_word()};
    }
  }

 protected:
  static constexpr bool may = A::confluence == Confluence::some_path;

  static bool same_blocks(const FactSet& x, const FactSet& y) {
    return x.root_ == y.root_ && x.word_ == y.word_;
  }

  const A& analysis() const { return analysis_; }

  GenKillMap<Set> identity_;  // the empty set and the full one

 private:
  using View = SetView<Set, !GenKillAnalysis<A>>;

  const A& analysis_;
  Fact size_;
  mutable FactSet published_;
};

template <class A, class Set>
class GenKillDomain : public SetDomain<A, Set> {
  using Base = SetDomain<A, Set>;
  using Base::identity_;
  static_assert(GenKillAnalysis<A>);

 public:
  using Value = Set;
  using Map = GenKillMap<Set>;
  using Maps = GenKillMaps<Set, A::direction, A::confluence>;
  using Base::Base;
  using Base::forward;
  using Base::meet;
  static constexpr bool closed = true;
  static constexpr bool idempotent = true;

  const Map& identity() const { return identity_; }
  static bool meet_maps(Map& f, const Map& g) { return Maps::meet_maps(f, g); }
  static void apply(const Map& f, Value& x) { Maps::apply(f, x); }
  bool star(Map& f) const { return Maps::star(f, identity_); }
  NESTFLOW_INLINE void extend(Map& f, Action action) const {
    if constexpr (forward) {
      transfer_both(action, f);
    } else if constexpr (std::is_same_v<Set, FactSet>) {
      extend_wide_backward(f, action);
    } else {
      append(f, map(action));
    }
  }
  static void extend(Map& /*f*/, Action /*test*/, std::uint32_t /*arm*/) {}
  static void append(Map& f, const Map& g) { Maps::append(f, g); }

 private:
  NESTFLOW_INLINE void transfer_both(Action action, Map& f) const {
    if constexpr (TakesAnySet<A>) {
      BothHalves<Set> both(f);
      SetView<BothHalves<Set>, false> facts(both, this->size());
      this->analysis().transfer(action, facts);
    } else {
      this->transfer(action, f.low);
      this->transfer(action, f.high);
    }
  }
  NESTFLOW_INLINE Map map(Action action) const {
    Map g = identity_;
    transfer_both(action, g);
    return g;
  }
  // Many actions generate nothing or kill nothing, which leaves that half of the map as it is.
  void extend_wide_backward(Map& f, Action action) const {
    Map g = map(action);
    const bool generates = !Base::same_blocks(g.low, identity_.low);
    const bool kills = !Base::same_blocks(g.high, identity_.high);
    if (generates) apply(f, g.low);
    if (kills) apply(f, g.high);
    if (generates) f.low = std::move(g.low);
    if (kills) f.high = std::move(g.high);
  }
};

template <class A, class Set>
using DomainOfSets = std::conditional_t<GenKillAnalysis<A>, GenKillDomain<A, Set>, SetDomain<A, Set>>;

}  // namespace nestflow::detail
