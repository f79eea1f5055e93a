// What a set analysis's functions get as `auto& facts`.
#pragma once

#include <bit>
#include <cstdint>
#include <type_traits>

#include "nestflow/algebra/fact_set.hpp"

namespace nestflow::detail {

#ifdef NDEBUG
inline constexpr bool debug_build = false;
#else
inline constexpr bool debug_build = true;
#endif

[[noreturn, gnu::cold]] void fail_beyond_size(Fact first, Fact end, Fact size);

template <class Set>
inline constexpr bool is_one_word = std::is_same_v<Set, WordSet>;

// Refers to the solver's set, so it also works if taken by value. Only a `Readable` one has `contains`: the
// others may be half of a gen/kill summary, and no value at all.
template <class Set, bool Readable>
class SetView {
 public:
  static constexpr bool one_word = is_one_word<Set>;

  SetView(Set& set, Fact size) : set_(set), size_(size) {}

  bool contains(Fact fact) const {
    static_assert(
        Readable,
        "an analysis that reads its facts is not gen/kill: give it static constexpr bool reads_facts = true");
    if constexpr (debug_build) check(fact);
    if constexpr (Readable) return set_.contains(fact);
  }

  NESTFLOW_INLINE void insert(Fact fact) const {
    if constexpr (checks_insertions) check(fact);
    set_.insert(fact);
  }
  NESTFLOW_INLINE void insert(Fact first, Fact end) const {
    if constexpr (checks_insertions) check(first, end);
    set_.insert(first, end);
  }
  NESTFLOW_INLINE void insert_word(std::uint64_t facts) const {
    if constexpr (debug_build) {
      if (facts != 0) check(static_cast<Fact>(std::bit_width(facts)) - 1);
    }
    set_.insert_word(facts);
  }
  NESTFLOW_INLINE void erase(Fact fact) const {
    if constexpr (debug_build) check(fact);
    set_.erase(fact);
  }
  NESTFLOW_INLINE void erase(Fact first, Fact end) const {
    if constexpr (debug_build) check(first, end);
    set_.erase(first, end);
  }
  NESTFLOW_INLINE void erase_word(std::uint64_t facts) const { set_.erase_word(facts); }
  void erase_all(const FactSet& facts) const { set_.erase_all(facts); }

  // For functions that take `FactSet&`.
  operator Set&() const
    requires(Readable && !one_word)
  {
    return set_;
  }

 private:
  // A `FactSet` would grow, and beside its other work the check is free.
  static constexpr bool checks_insertions = debug_build || !one_word;

  void check(Fact fact) const {
    if (fact >= size_) fail_beyond_size(fact, fact + 1, size_);
  }
  void check(Fact first, Fact end) const {
    if ((end > size_ || first > end) && first != end) fail_beyond_size(first, end, size_);
  }

  Set& set_;
  Fact size_;
};

}  // namespace nestflow::detail
