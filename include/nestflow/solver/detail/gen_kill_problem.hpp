// A gen/kill analysis behind virtual functions, so that its incremental solver is compiled once.
#pragma once

#include <algorithm>
#include <map>
#include <utility>

#include "nestflow/algebra/analysis.hpp"
#include "nestflow/algebra/detail/set_domain.hpp"
#include "nestflow/algebra/detail/sparse_set.hpp"
#include "nestflow/tree/detail/cell_view.hpp"

namespace nestflow::detail {

// An old assignment must kill facts that an edit adds later. Such an analysis says what an action kills by
// keys, the variables that it assigns, and which keys each fact depends on: at most one, if it is a
// `some_path` problem. A new fact may hold at the boundary only if its key is greater than all before.
template <class A>
concept KeyedAnalysis = requires(const A analysis, Action action, Fact fact) {
  { analysis.keys_killed(action) } -> std::same_as<SparseSet>;
  // The facts that hold after the action whatever held before.
  { analysis.generated(action) } -> std::same_as<SparseSet>;
  { analysis.keys(fact) } -> std::same_as<SparseSet>;
};

// What an action does. It kills keys, or facts if the problem has no keys.
struct GenKill {
  SparseSet generated{}, killed{};
};

// Stands in for a set in `transfer` and `boundary`, and notes what is done to it.
struct SparseRecorder : GenKill {
  using Ranges = std::map<std::pair<Fact, Fact>, SparseSet>;

  // Actions that erase the same long range share one set for it.
  Ranges& long_ranges;

  void insert(Fact fact) { generated = generated | SparseSet::of(fact); }
  void insert(Fact first, Fact end) { generated = generated | SparseSet::range(first, end); }
  void insert_word(Word facts) { generated = generated | SparseSet(0, facts); }
  void erase(Fact fact) { kill(SparseSet::of(fact)); }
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

// The same for two arrays of words, which it changes alike. They may be one.
struct DenseRecorder {
  Word* low;
  Word* high;
  Fact size;

  void insert(Fact fact) const { insert(fact, fact + 1); }
  void insert(Fact first, Fact end) const { fill(first, end, true); }
  void insert_word(Word facts) const { put(0, facts, true); }
  void erase(Fact fact) const { erase(fact, fact + 1); }
  void erase(Fact first, Fact end) const { fill(first, end, false); }
  void erase_word(Word facts) const { put(0, facts, false); }
  void erase_all(const FactSet& facts) const {
    facts.for_each([&](Fact fact) { erase(fact); });
  }

  void put(std::size_t word, Word bits, bool value) const {
    low[word] = value ? low[word] | bits : low[word] & ~bits;
    high[word] = value ? high[word] | bits : high[word] & ~bits;
  }
  void fill(Fact first, Fact end, bool value) const {
    for (end = std::min(end, size); first < end;) {
      const Fact count = std::min(end - first, word_bits - (first % word_bits));
      put(first / word_bits, (~Word{0} >> (word_bits - count)) << (first % word_bits), value);
      first += count;
    }
  }
};

class GenKillProblem {
 public:
  GenKillProblem(Direction way, Confluence confluence, bool has_keys)
      : forward(way == Direction::forward), may(confluence == Confluence::some_path), keyed(has_keys) {}
  GenKillProblem(const GenKillProblem&) = delete;
  GenKillProblem& operator=(const GenKillProblem&) = delete;
  virtual ~GenKillProblem() = default;

  const bool forward, may, keyed;

  // It may grow between queries.
  virtual Fact size() const = 0;
  virtual SparseSet boundary() const { return {}; }
  virtual GenKill effect(Site site) const = 0;
  // Only with keys.
  virtual SparseSet keys(Fact /*fact*/) const { return {}; }
  // Only without: `effect` in two quicker forms. The first starts from `identity`.
  virtual GenKillMap<WordSet> word_map(Action /*action*/, GenKillMap<WordSet> identity) const {
    return identity;
  }
  virtual void record(Action /*action*/, DenseRecorder /*sets*/) const {}
};

template <GenKillAnalysis A>
class GenKillProblemOf final : public GenKillProblem {
  static_assert(
      KeyedAnalysis<A> || !requires { &A::keys_killed; },
      "an analysis with keys_killed also needs generated(action) and keys(fact)");

 public:
  explicit GenKillProblemOf(const A& analysis)
      : GenKillProblem(A::direction, A::confluence, KeyedAnalysis<A>), analysis_(analysis) {}

  Fact size() const override { return static_cast<Fact>(analysis_.size()); }
  SparseSet boundary() const override {
    SparseRecorder recorder{{}, long_ranges_};
    SetView<SparseRecorder, false> facts(recorder, size());
    analysis_.boundary(facts);
    return std::move(recorder.generated);
  }
  GenKill effect(Site site) const override {
    if constexpr (KeyedAnalysis<A>) {
      return {analysis_.generated(site.action), analysis_.keys_killed(site.action)};
    } else {
      SparseRecorder recorder{{}, long_ranges_};
      transfer(site.action, recorder);
      return {std::move(recorder.generated), std::move(recorder.killed)};
    }
  }
  SparseSet keys(Fact fact) const override {
    if constexpr (KeyedAnalysis<A>) return analysis_.keys(fact);
    return {};
  }
  GenKillMap<WordSet> word_map(Action action, GenKillMap<WordSet> map) const override {
    BothHalves<WordSet> both(map);
    transfer(action, both);
    return map;
  }
  void record(Action action, DenseRecorder sets) const override { transfer(action, sets); }

 private:
  template <class Set>
  void transfer([[maybe_unused]] Action action, [[maybe_unused]] Set& set) const {
    if constexpr (!KeyedAnalysis<A>) {
      SetView<Set, false> facts(set, size());
      analysis_.transfer(action, facts);
    }
  }

  const A& analysis_;
  mutable SparseRecorder::Ranges long_ranges_;
};

}  // namespace nestflow::detail
