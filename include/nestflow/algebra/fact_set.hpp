// The value of a set analysis.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "nestflow/algebra/detail/inline.hpp"
#include "nestflow/algebra/detail/set_node.hpp"
#include "nestflow/basics.hpp"

namespace nestflow {

class FactSet;
namespace detail {
class SparseSet;
// The same facts in a set of this size, below which they must lie.
FactSet with_size(const FactSet& facts, std::size_t size);
FactSet to_fact_set(const SparseSet& facts, std::size_t size);
FactSet to_fact_set(std::span<const Word> words, std::size_t size);
template <class A, class Set>
class SetDomain;
}  // namespace detail

/// A set of facts. A few live in one word. More live in blocks that copies share until one of them writes, so
/// a copy is O(1) and an operation on two sets skips what they share.
///
/// A set grows as needed, but operations are fastest on sets that were made with the same size. Any thread
/// may read a set, but only one at a time may copy, change or destroy sets that came from one another.
///
/// As a `Semilattice` it meets by union. To meet by intersection, hold the facts that fail.
class FactSet {
 public:
  FactSet() = default;
  /// The empty set, with room for the facts below `size`.
  explicit FactSet(std::size_t size);
  FactSet(const FactSet& other) noexcept : root_(detail::share(other.root_)), word_(other.word_) {}
  FactSet(FactSet&& other) noexcept : root_(std::exchange(other.root_, nullptr)), word_(other.word_) {}
  NESTFLOW_INLINE FactSet& operator=(FactSet other) noexcept {
    std::swap(root_, other.root_);
    word_ = other.word_;
    return *this;
  }
  NESTFLOW_INLINE ~FactSet() { detail::release(root_); }

  static FactSet top() { return {}; }
  bool meet(const FactSet& other) { return unite(other); }

  /// O(log size).
  bool contains(Fact fact) const {
    if (root_ == nullptr) return fact < detail::word_bits && word_.contains(fact);
    if (fact / detail::word_bits >= root_->word_count) return trie_contains(fact);
    return (root_->words()[fact / detail::word_bits] & bit(fact)) != 0;
  }
  /// O(size / 64).
  std::size_t count() const;
  /// Calls `visit(Fact)` in rising order. O(size / 64 + count), less where blocks are empty.
  template <class Visit>
  void for_each(Visit&& visit) const {
    for_each_word([&](Fact first, detail::Word bits) {
      for (; bits != 0; bits &= bits - 1) visit(first + static_cast<Fact>(std::countr_zero(bits)));
    });
  }
  /// The least fact, or `none`. O(size / 64).
  Fact first() const {
    Fact least = none;
    for_each_word([&](Fact start, detail::Word bits) {
      if (least == none && bits != 0) least = start + static_cast<Fact>(std::countr_zero(bits));
    });
    return least;
  }
  /// The facts below 64, as bits.
  std::uint64_t first_word() const { return root_ == nullptr ? word_.bits : wide_first_word(); }

  /// Each of these costs the blocks that it touches. A range is [first, end), and may be empty.
  NESTFLOW_INLINE void insert(Fact fact) { put<true>(fact / detail::word_bits, bit(fact)); }
  void insert(Fact first, Fact end);
  NESTFLOW_INLINE void erase(Fact fact) { put<false>(fact / detail::word_bits, bit(fact)); }
  void erase(Fact first, Fact end);
  /// The same for facts below 64, given as bits.
  NESTFLOW_INLINE void insert_word(std::uint64_t facts) { put<true>(0, facts); }
  NESTFLOW_INLINE void erase_word(std::uint64_t facts) { put<false>(0, facts); }
  void erase_all(const FactSet& facts);

  /// These tell whether the set changed. O(blocks not shared).
  bool unite(const FactSet& other);
  bool intersect(const FactSet& other);
  /// Becomes `low ∪ (this ∩ high)`, for `low` within `high`: the gen/kill map with these extreme results.
  void clamp(const FactSet& low, const FactSet& high);
  bool operator==(const FactSet& other) const;

 private:
  friend FactSet detail::to_fact_set(const detail::SparseSet& facts, std::size_t size);
  friend FactSet detail::to_fact_set(std::span<const detail::Word> words, std::size_t size);

  template <class A, class Set>
  friend class detail::SetDomain;
  friend struct detail::Vacancy<FactSet>;

  static detail::Word bit(Fact fact) { return detail::Word{1} << (fact % detail::word_bits); }

  // Sets or clears some bits of one word. The usual wide set is a single leaf that nothing shares.
  template <bool Value>
  NESTFLOW_INLINE void put(std::uint32_t word, detail::Word mask) {
    if (root_ != nullptr && word < root_->word_count && root_->references == 1) [[likely]] {
      detail::Word& bits = root_->words()[word];
      bits = Value ? bits | mask : bits & ~mask;
    } else {
      put_anywhere(word, mask, Value);
    }
  }
  void put_anywhere(std::uint32_t word, detail::Word mask, bool value);
  template <bool Value>
  void fill(Fact first, Fact end);
  bool trie_contains(Fact fact) const;
  std::uint64_t wide_first_word() const;

  // Words that lie side by side, the first of which is word number `first` of the set.
  struct Run {
    const detail::Word* words;
    std::size_t first, size;
  };
  // The first leaf that starts at word `from` or later. Its size is 0 if there is none.
  Run leaf_from(std::size_t from) const;

  template <class Visit>
  void for_each_word(Visit&& visit) const {
    const bool trie = root_ != nullptr && root_->height > 0;
    Run run = trie               ? leaf_from(0)
              : root_ == nullptr ? Run{&word_.bits, 0, 1}
                                 : Run{root_->words(), 0, root_->word_count};
    for (; run.size > 0; run = trie ? leaf_from(run.first + run.size) : Run{}) {
      for (std::size_t k = 0; k < run.size; ++k) {
        if (run.words[k] != 0) visit(static_cast<Fact>((run.first + k) * detail::word_bits), run.words[k]);
      }
    }
  }

  // The number of facts under a node of this height that stands in a trie.
  static constexpr std::size_t span(std::size_t height) {
    constexpr std::size_t leaf = detail::SetNode::leaf_words * detail::word_bits;
    return leaf << (height * std::countr_zero(detail::SetNode::fanout));
  }

  struct Trie;

  detail::SetNode* root_ = nullptr;
  detail::WordSet word_;
};

template <>
struct detail::Vacancy<FactSet> {
  NESTFLOW_INLINE static FactSet make() {
    FactSet set;
    set.word_ = Vacancy<WordSet>::make();
    return set;
  }
  NESTFLOW_INLINE static bool is(const FactSet& set) { return Vacancy<WordSet>::is(set.word_); }
};

}  // namespace nestflow
