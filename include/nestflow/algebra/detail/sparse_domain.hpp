// A gen/kill analysis as a closed domain whose facts may grow in number.
#pragma once

#include <bit>
#include <map>
#include <memory>
#include <type_traits>
#include <utility>
#include <variant>

#include "nestflow/algebra/analysis.hpp"
#include "nestflow/algebra/detail/sparse_set.hpp"

namespace nestflow::detail {

// An old assignment must kill facts that an edit adds later. Such an analysis says what an action kills by
// keys, the variables that it assigns, and which keys each fact depends on: only one, if it is a
// `some_path` problem. For any other analysis a fact is its own key.
template <class A>
concept KeyedAnalysis = requires(const A analysis, Action action, Fact fact, const SparseSet keys) {
  { analysis.keys_killed(action) } -> std::same_as<SparseSet>;
  // The facts that hold after the action whatever held before.
  { analysis.generated(action) } -> std::same_as<SparseSet>;
  { analysis.depends(fact, keys) } -> std::same_as<bool>;
};

// Stands in for a set in `transfer` and `boundary`, and notes what is done to it.
struct SparseRecorder {
  using Ranges = std::map<std::pair<Fact, Fact>, SparseSet>;

  // Actions that erase the same long range share one set for it.
  Ranges& long_ranges;
  SparseSet generated{}, killed{};

  void insert(Fact fact) { insert(fact, fact + 1); }
  void insert(Fact first, Fact end) { generated = generated | SparseSet::range(first, end); }
  void insert_word(Word facts) { generated = generated | SparseSet(0, facts); }
  void erase(Fact fact) { erase(fact, fact + 1); }
  void erase(Fact first, Fact end) {
    if (end <= first + word_bits) return kill(SparseSet::range(first, end));
    SparseSet& range = long_ranges[{first, end}];
    if (range.empty()) range = SparseSet::range(first, end);
    kill(range);
  }
  void erase_word(Word facts) { kill(SparseSet(0, facts)); }
  void erase_all(const FactSet& facts) {
    facts.for_each([&](Fact fact) { erase(fact); });
  }

 private:
  void kill(const SparseSet& facts) {
    generated = generated - facts;
    killed = killed | facts;
  }
};

template <class A>
class SparseDomain {
  static constexpr bool may = A::confluence == Confluence::some_path;

 public:
  using Value = SparseSet;
  // f(x) = generated ∪ (x less the facts of the killed keys) ∪ (x ∩ spared).
  //
  // Only an `all_paths` problem spares: a fact that one path kills and makes again, and that another path
  // leaves alone, comes through their meet.
  struct Map {
    SparseSet generated, killed;
    [[no_unique_address]] std::conditional_t<may, std::monostate, SparseSet> spared;
    bool operator==(const Map&) const = default;
  };
  static constexpr bool forward = A::direction == Direction::forward;
  static constexpr bool closed = true;
  static constexpr bool idempotent = true;
  static constexpr bool guarded = false;
  static constexpr bool widens = false;

  explicit SparseDomain(const A& analysis) : analysis_(analysis) {}

  Value top() const { return may ? SparseSet() : extremes().all; }
  Value boundary() const { return extremes().boundary; }
  static bool meet(Value& x, const Value& y) {
    const Value before = std::exchange(x, may ? x | y : x & y);
    return before != x;
  }
  bool transfer(Action action, Value& x) const {
    apply(map(action), x);
    return true;
  }
  static bool assume(Action /*test*/, std::uint32_t /*arm*/, Value& /*x*/) { return true; }

  FactSet export_value(const Value& x) const { return to_fact_set(x, analysis_.size()); }

  static Map identity() { return {}; }
  bool meet_maps(Map& f, const Map& g) const {
    Map both{may ? f.generated | g.generated : f.generated & g.generated,
             may ? f.killed & g.killed : f.killed | g.killed,
             {}};
    if constexpr (!may) spare(both, f, g);
    const Map before = std::exchange(f, std::move(both));
    return before != f;
  }
  NESTFLOW_INLINE void apply(const Map& f, Value& x) const {
    if constexpr (may && !KeyedAnalysis<A>) {
      x.change(f.killed, f.generated);
    } else if constexpr (may) {
      x = f.generated | survivors(x, f.killed);
    } else {
      x = f.generated | survivors(x, f.killed) | (x & f.spared);
    }
  }
  bool star(Map& f) const {
    meet_maps(f, identity());
    return true;
  }
  void extend(Map& f, Action action) const { append(f, map(action)); }
  static void extend(Map& /*f*/, Action /*test*/, std::uint32_t /*arm*/) {}
  void append(Map& f, const Map& g) const {
    const Map& first = forward ? f : g;
    const Map& second = forward ? g : f;
    Map both{first.generated, f.killed | g.killed, {}};
    apply(second, both.generated);
    if constexpr (!may) spare(both, f, g);
    f = std::move(both);
  }

 private:
  struct Extremes {
    std::size_t size = ~std::size_t{0};
    SparseSet all, boundary;
  };

  const Extremes& extremes() const {
    if (extremes_.size != analysis_.size()) {
      SparseRecorder recorder{*long_ranges_};
      const auto size = static_cast<Fact>(analysis_.size());
      SetView<SparseRecorder, false> facts(recorder, size);
      analysis_.boundary(facts);
      extremes_ = {size, SparseSet::range(0, may || forward ? 0 : size), recorder.generated};
    }
    return extremes_;
  }

  Map map(Action action) const {
    if constexpr (KeyedAnalysis<A>) {
      return {analysis_.generated(action), analysis_.keys_killed(action), {}};
    } else {
      SparseRecorder recorder{*long_ranges_};
      SetView<SparseRecorder, false> facts(recorder, static_cast<Fact>(analysis_.size()));
      analysis_.transfer(action, facts);
      return {std::move(recorder.generated), std::move(recorder.killed), {}};
    }
  }

  SparseSet survivors(const SparseSet& facts, const SparseSet& killed) const {
    if constexpr (KeyedAnalysis<A>) {
      if (killed.empty()) return facts;
      return facts.filter([&](Fact fact) { return !analysis_.depends(fact, killed); });
    } else {
      return facts - killed;
    }
  }

  // The facts of the killed keys that come through both f and g.
  void spare(Map& both, const Map& f, const Map& g) const {
    if (both.killed.empty()) return;
    const SparseSet by_f = f.spared | f.generated;
    const SparseSet by_g = g.spared | g.generated;
    const SparseSet through =
        (survivors(by_f, g.killed) | survivors(by_g, f.killed) | (by_f & by_g)) - both.generated;
    both.spared = through - survivors(through, both.killed);
  }

  const A& analysis_;
  mutable Extremes extremes_;
  std::shared_ptr<SparseRecorder::Ranges> long_ranges_ = std::make_shared<SparseRecorder::Ranges>();
};

}  // namespace nestflow::detail
