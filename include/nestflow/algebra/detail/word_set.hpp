// A set of facts in one machine word, with no branch in any operation.
#pragma once

#include <cstdint>

#include "nestflow/algebra/detail/maybe_reachable.hpp"

namespace nestflow {

/// A fact's number in a set analysis.
using Fact = std::uint32_t;

namespace detail {

using Word = std::uint64_t;
inline constexpr Fact word_bits = 64;

struct WordSet {
  // One short of the word, so that the end of a range is a valid shift.
  static constexpr Fact capacity = word_bits - 1;

  Word bits = 0;

  static Word range(Fact first, Fact end) { return (Word{1} << end) - (Word{1} << first); }

  bool contains(Fact fact) const { return ((bits >> fact) & 1) != 0; }
  void insert(Fact fact) { bits |= Word{1} << fact; }
  void insert(Fact first, Fact end) { bits |= range(first, end); }
  void insert_word(Word facts) { bits |= facts; }
  void erase(Fact fact) { bits &= ~(Word{1} << fact); }
  void erase(Fact first, Fact end) { bits &= ~range(first, end); }
  void erase_word(Word facts) { bits &= ~facts; }
  template <class Set>
  void erase_all(const Set& facts) {
    bits &= ~facts.first_word();
  }

  bool unite(WordSet other) { return become(bits | other.bits); }
  bool intersect(WordSet other) { return become(bits & other.bits); }
  void clamp(WordSet low, WordSet high) { bits = low.bits | (bits & high.bits); }
  bool operator==(const WordSet&) const = default;

 private:
  bool become(Word next) {
    const bool changed = next != bits;
    bits = next;
    return changed;
  }
};

template <>
struct Vacancy<WordSet> {
  NESTFLOW_INLINE static WordSet make() { return {~Word{0}}; }
  NESTFLOW_INLINE static bool is(WordSet set) { return set.bits == ~Word{0}; }
};

}  // namespace detail
}  // namespace nestflow
