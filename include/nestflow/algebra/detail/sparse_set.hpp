// A persistent set of numbers with no fixed size, for summaries that outlive edits.
#pragma once

#include <bit>
#include <cstdint>
#include <utility>

#include "nestflow/algebra/detail/word_set.hpp"

namespace nestflow::detail {

// A big-endian Patricia tree whose leaves are words. A set within one word allocates nothing. An operation
// on two sets costs the nodes where they overlap and are not shared.
class SparseSet {
 public:
  SparseSet() = default;
  // The numbers `first + k` for each bit k; `first` is a multiple of 64.
  SparseSet(Fact first, Word bits) : prefix_(bits == 0 ? 0 : first), payload_{bits} {}
  SparseSet(const SparseSet& other) noexcept
      : prefix_(other.prefix_), bit_(other.bit_), payload_(other.payload_) {
    if (bit_ != 0) retain();
  }
  SparseSet(SparseSet&& other) noexcept
      : prefix_(std::exchange(other.prefix_, 0)),
        bit_(std::exchange(other.bit_, 0)),
        payload_(std::exchange(other.payload_, {})) {}
  SparseSet& operator=(SparseSet other) noexcept {
    std::swap(prefix_, other.prefix_);
    std::swap(bit_, other.bit_);
    std::swap(payload_, other.payload_);
    return *this;
  }
  ~SparseSet() {
    if (bit_ != 0) release();
  }

  // Empty for `none`.
  static SparseSet of(Fact fact) {
    return {fact - (fact % word_bits), fact == ~Fact{0} ? 0 : Word{1} << (fact % word_bits)};
  }
  static SparseSet range(Fact first, Fact end) {
    return first >= end ? SparseSet() : end - first == 1 ? of(first) : long_range(first, end);
  }

  bool empty() const { return bit_ == 0 && payload_.bits == 0; }
  bool contains(Fact fact) const;
  // Calls `visit(first, bits)` for each leaf, in rising order.
  template <class Visit>
  void for_each_word(Visit&& visit) const {
    if (bit_ != 0) return for_each_word_below(visit);
    if (payload_.bits != 0) visit(prefix_, payload_.bits);
  }
  template <class Visit>
  void for_each(Visit visit) const {
    for_each_word([&](Fact first, Word bits) {
      for (; bits != 0; bits &= bits - 1) visit(first + static_cast<Fact>(std::countr_zero(bits)));
    });
  }
  // The members for which `keep` holds.
  template <class Keep>
  SparseSet filter(const Keep& keep) const;

  friend SparseSet operator|(const SparseSet& a, const SparseSet& b) {
    if (a.empty()) return b;
    return in_first_word(a, b) ? SparseSet(0, a.payload_.bits | b.payload_.bits)
                               : combine(Logic::unite, a, b);
  }
  friend SparseSet operator&(const SparseSet& a, const SparseSet& b) {
    return in_first_word(a, b) ? SparseSet(0, a.payload_.bits & b.payload_.bits)
                               : combine(Logic::intersect, a, b);
  }
  friend SparseSet operator-(const SparseSet& a, const SparseSet& b) {
    return in_first_word(a, b) ? SparseSet(0, a.payload_.bits & ~b.payload_.bits)
                               : combine(Logic::subtract, a, b);
  }
  bool operator==(const SparseSet& other) const { return same(other) || equal_branches(other); }

 private:
  enum class Logic : std::uint8_t { unite, intersect, subtract };
  struct Branch;
  union Payload {
    Word bits = 0;
    Branch* branch;
  };

  static bool in_first_word(const SparseSet& a, const SparseSet& b) {
    return (a.prefix_ | a.bit_ | b.prefix_ | b.bit_) == 0;
  }
  bool same(const SparseSet& other) const {
    return prefix_ == other.prefix_ && bit_ == other.bit_ &&
           (bit_ == 0 ? payload_.bits == other.payload_.bits : payload_.branch == other.payload_.branch);
  }
  static SparseSet long_range(Fact first, Fact end);
  template <class Visit>
  void for_each_word_below(Visit& visit) const;
  bool covers(Fact fact) const;
  const SparseSet& low() const;
  const SparseSet& high() const;
  bool equal_branches(const SparseSet& other) const;
  // This branch with other halves; itself if they are the same.
  SparseSet with(SparseSet low, SparseSet high) const;
  // Of two sets under different prefixes.
  static SparseSet join(SparseSet a, SparseSet b);
  static SparseSet combine(Logic logic, const SparseSet& a, const SparseSet& b);
  void retain() const noexcept;
  void release() noexcept;

  Fact prefix_ = 0;
  Fact bit_ = 0;  // that tells a branch's halves apart; 0 in a leaf
  Payload payload_;
};

struct SparseSet::Branch {
  std::size_t references;
  SparseSet low, high;
};

inline const SparseSet& SparseSet::low() const { return payload_.branch->low; }
inline const SparseSet& SparseSet::high() const { return payload_.branch->high; }
inline void SparseSet::retain() const noexcept { ++payload_.branch->references; }

template <class Visit>
void SparseSet::for_each_word_below(Visit& visit) const {
  low().for_each_word(visit);
  high().for_each_word(visit);
}

template <class Keep>
SparseSet SparseSet::filter(const Keep& keep) const {
  if (bit_ != 0) return with(low().filter(keep), high().filter(keep));
  Word kept = 0;
  for (Word bits = payload_.bits; bits != 0; bits &= bits - 1) {
    const int k = std::countr_zero(bits);
    if (keep(prefix_ + static_cast<Fact>(k))) kept |= Word{1} << k;
  }
  return {prefix_, kept};
}

}  // namespace nestflow::detail
