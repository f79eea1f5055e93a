// The worklist of an iterative solver.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "nestflow/basics.hpp"

namespace nestflow {

/// A set of nodes, given by their ranks in some order. An operation is O(log₆₄ ranks), so a pass costs what
/// it finds and not what it skips.
class PriorityWorklist {
 public:
  /// Empty, for ranks below this number.
  explicit PriorityWorklist(std::size_t ranks) {
    do {
      ranks = (ranks / 64) + 1;
      levels_.emplace_back(ranks);
    } while (ranks > 1);
  }

  /// Does nothing if the rank is waiting already.
  void push(std::size_t rank) {
    for (Words& words : levels_) {
      words[rank / 64] |= std::uint64_t{1} << (rank % 64);
      rank /= 64;
    }
  }

  /// Removes and returns the lowest rank, or `none`.
  std::uint32_t pop_lowest() { return take(first_from(0)); }

  /// The same in rising passes: the lowest rank above the one last taken, or else the lowest of all.
  std::uint32_t pop_next() {
    const std::uint32_t rank = first_from(next_);
    return take(rank != none ? rank : first_from(0));
  }

 private:
  using Words = std::vector<std::uint64_t>;

  std::uint32_t take(std::uint32_t found) {
    next_ = found + 1;
    if (found == none) return none;
    std::size_t rank = found;
    for (Words& words : levels_) {
      words[rank / 64] &= ~(std::uint64_t{1} << (rank % 64));
      if (words[rank / 64] != 0) break;
      rank /= 64;
    }
    return found;
  }

  std::uint32_t first_from(std::size_t rank) const {
    const auto lowest = [](std::uint64_t bits) { return static_cast<std::size_t>(std::countr_zero(bits)); };
    for (std::size_t level = 0; level < levels_.size(); ++level, rank = (rank / 64) + 1) {
      if (const std::uint64_t bits = levels_[level][rank / 64] >> (rank % 64); bits != 0) {
        for (rank += lowest(bits); level-- > 0;) rank = (rank * 64) + lowest(levels_[level][rank]);
        return static_cast<std::uint32_t>(rank);
      }
    }
    return none;
  }

  // A bit of one level tells whether a word of the level below has any.
  std::vector<Words> levels_;
  std::uint32_t next_ = 0;
};

}  // namespace nestflow
