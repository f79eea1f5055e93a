// Gen/kill problems whose facts may grow in number, on one word and on sparse sets.
//
// Beyond what any closed domain has, each has `grow(cells)`, `contains(x, fact)` and `export_value(x)`.
#pragma once

#include <utility>

#include "nestflow/solver/detail/gen_kill_solver.hpp"

namespace nestflow::detail {

template <bool Forward>
struct GenKillTraits {
  static constexpr bool forward = Forward;
  static constexpr bool closed = true;
  static constexpr bool idempotent = true;
  static constexpr bool guarded = false;
  static constexpr bool widens = false;

  static bool assume(Action /*test*/, std::uint32_t /*arm*/, auto& /*x*/) { return true; }
  static void extend(auto& /*f*/, Action /*test*/, std::uint32_t /*arm*/) {}
};

template <bool Forward>
class OneWordDomain : public GenKillTraits<Forward> {
 public:
  using Value = WordSet;
  using Map = GenKillMap<WordSet>;
  static constexpr bool quick_actions = true;
  using GenKillTraits<Forward>::extend;

  static bool fits(const KnownFacts& facts) {
    return !facts.problem.keyed && facts.size <= WordSet::capacity;
  }

  explicit OneWordDomain(const KnownFacts& facts)
      : facts_(facts), problem_(facts.problem), may_(facts.problem.may) {}

  bool grow(const Cells& /*cells*/) const { return fits(facts_); }
  static bool contains(Value x, Fact fact) { return x.contains(fact); }
  static FactSet export_value(Value x) {
    FactSet facts;
    facts.insert_word(x.bits);
    return facts;
  }

  Value top() const { return {may_ ? 0 : WordSet::range(0, facts_.size)}; }
  Value boundary() const {
    Value x;
    facts_.boundary.for_each_word([&](Fact /*first*/, Word bits) { x.bits = bits; });
    return x;
  }
  void meet(Value& x, Value y) const { x.bits = may_ ? x.bits | y.bits : x.bits & y.bits; }
  bool transfer(Site site, Value& x) const {
    apply(problem_.word_map(site.action, identity()), x);
    return true;
  }

  static Map identity() { return {{}, {WordSet::range(0, WordSet::capacity)}}; }
  void meet_maps(Map& f, const Map& g) const {
    meet(f.low, g.low);
    meet(f.high, g.high);
  }
  static void apply(const Map& f, Value& x) { x.clamp(f.low, f.high); }
  bool star(Map& f) const {
    meet_maps(f, identity());
    return true;
  }
  void extend(Map& f, Site site) const { append(f, problem_.word_map(site.action, identity())); }
  static void append(Map& f, const Map& g) {
    Map first = Forward ? f : g;
    apply(Forward ? g : f, first.low);
    apply(Forward ? g : f, first.high);
    f = first;
  }

 private:
  const KnownFacts& facts_;
  const GenKillProblem& problem_;
  bool may_;
};

template <bool Forward>
class SparseDomain : public GenKillTraits<Forward> {
 public:
  using Value = SparseSet;
  // f(x) = generated ∪ (x less the facts of the killed keys) ∪ (x ∩ spared).
  //
  // Only an `all_paths` problem spares: a fact that one path kills and makes again, and that another path
  // leaves alone, comes through their meet.
  struct Map {
    SparseSet generated, killed, spared;
    bool operator==(const Map&) const = default;
  };
  using GenKillTraits<Forward>::extend;

  explicit SparseDomain(const KnownFacts& facts) : facts_(facts), may_(facts.problem.may) {}

  bool grow(const Cells& /*cells*/) {
    if (!may_ && !Forward) top_ = SparseSet::range(0, facts_.size);
    return true;
  }
  static bool contains(const Value& x, Fact fact) { return x.contains(fact); }
  FactSet export_value(const Value& x) const { return to_fact_set(x, facts_.size); }

  Value top() const { return top_; }
  Value boundary() const { return facts_.boundary; }
  void meet(Value& x, const Value& y) const { x = may_ ? x | y : x & y; }
  bool transfer(Site site, Value& x) const {
    apply(map(site), x);
    return true;
  }

  static Map identity() { return {}; }
  Map map(Site site) const {
    GenKill effect = facts_.problem.effect(site);
    return {std::move(effect.generated), std::move(effect.killed), {}};
  }
  void meet_maps(Map& f, const Map& g) const {
    Map both{may_ ? f.generated | g.generated : f.generated & g.generated,
             may_ ? f.killed & g.killed : f.killed | g.killed,
             {}};
    spare(both, f, g);
    f = std::move(both);
  }
  void apply(const Map& f, Value& x) const {
    SparseSet result = f.generated | survivors(x, f.killed);
    x = f.spared.empty() ? std::move(result) : result | (x & f.spared);
  }
  bool star(Map& f) const {
    meet_maps(f, identity());
    return true;
  }
  void extend(Map& f, Site site) const { append(f, map(site)); }
  void append(Map& f, const Map& g) const {
    Map both{(Forward ? f : g).generated, f.killed | g.killed, {}};
    apply(Forward ? g : f, both.generated);
    spare(both, f, g);
    f = std::move(both);
  }

  bool kills(const SparseSet& killed, Fact fact) const {
    return facts_.problem.keyed ? !(facts_.keys[fact] & killed).empty() : killed.contains(fact);
  }

 private:
  SparseSet survivors(const SparseSet& facts, const SparseSet& killed) const {
    if (killed.empty()) return facts;
    return facts_.problem.keyed ? facts.filter([&](Fact fact) { return !kills(killed, fact); })
                                : facts - killed;
  }

  // The facts of the killed keys that come through both f and g.
  void spare(Map& both, const Map& f, const Map& g) const {
    if (may_ || both.killed.empty()) return;
    const SparseSet by_f = f.spared | f.generated;
    const SparseSet by_g = g.spared | g.generated;
    const SparseSet through =
        (survivors(by_f, g.killed) | survivors(by_g, f.killed) | (by_f & by_g)) - both.generated;
    both.spared = through - survivors(through, both.killed);
  }

  const KnownFacts& facts_;
  bool may_;
  SparseSet top_;
};

// Applies the maps of a `SparseDomain` to one fact alone.
template <bool Forward>
struct OneFactDomain : GenKillTraits<Forward> {
  using Sets = SparseDomain<Forward>;
  struct Value {
    bool holds;
    bool operator==(const Value&) const = default;
  };

  const Sets& sets;
  const KnownFacts& facts;
  Fact fact = none;

  Value top() const { return {!facts.problem.may}; }
  Value boundary() const { return {facts.boundary.contains(fact)}; }
  void meet(Value& x, Value y) const {
    x.holds = facts.problem.may ? x.holds || y.holds : x.holds && y.holds;
  }
  bool transfer(Site site, Value& x) const {
    apply(sets.map(site), x);
    return true;
  }
  void apply(const typename Sets::Map& f, Value& x) const {
    x.holds =
        f.generated.contains(fact) || (x.holds && (!sets.kills(f.killed, fact) || f.spared.contains(fact)));
  }
};

}  // namespace nestflow::detail
