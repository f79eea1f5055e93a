// What iteration on a plain directed graph needs: adjacency, an order, and a worklist that keeps to it.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "nestflow/basics.hpp"

namespace nestflow::detail {

using Pairs = std::vector<std::pair<std::uint32_t, std::uint32_t>>;

// The second members of pairs, grouped by the first and otherwise in their order.
class Groups {
 public:
  Groups() = default;
  Groups(std::size_t keys, const Pairs& pairs) : starts_(keys + 2), members_(pairs.size()) {
    for (const auto& pair : pairs) ++starts_[pair.first + 2];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (const auto& [key, member] : pairs) members_[starts_[key + 1]++] = member;
  }

  std::uint32_t size() const { return static_cast<std::uint32_t>(starts_.size() - 2); }
  std::span<const std::uint32_t> operator[](std::uint32_t key) const {
    return {members_.data() + starts_[key], members_.data() + starts_[key + 1]};
  }

 private:
  std::vector<std::uint32_t> starts_, members_;
};

// All nodes. The search begins at node 0, and a node's first successor comes first.
inline std::vector<std::uint32_t> reverse_postorder(const Groups& successors) {
  std::vector<std::uint32_t> order;
  order.reserve(successors.size());
  std::vector<bool> seen(successors.size());
  std::vector<std::pair<std::uint32_t, std::size_t>> path;
  const auto enter = [&](std::uint32_t node) {
    if (!seen[node]) path.emplace_back(node, successors[node].size());
    seen[node] = true;
  };
  for (std::uint32_t root = 0; root < successors.size(); ++root) {
    for (enter(root); !path.empty();) {
      if (auto& [node, left] = path.back(); left > 0) {
        enter(successors[node][--left]);
      } else {
        order.push_back(node);
        path.pop_back();
      }
    }
  }
  std::ranges::reverse(order);
  return order;
}

// Each node's place in an order.
inline std::vector<std::uint32_t> ranks_in(const std::vector<std::uint32_t>& order) {
  std::vector<std::uint32_t> ranks(order.size());
  for (std::uint32_t rank = 0; rank < order.size(); ++rank) ranks[order[rank]] = rank;
  return ranks;
}

// A set of ranks that hands them out in rising passes. An operation touches two words for every six bits of
// a rank, so a pass costs what it finds and not what it skips.
class PassQueue {
 public:
  explicit PassQueue(std::size_t ranks) {
    do {
      ranks = (ranks / 64) + 1;
      levels_.emplace_back(ranks);
    } while (ranks > 1);
  }

  void push(std::size_t rank) {
    for (std::vector<std::uint64_t>& words : levels_) {
      words[rank / 64] |= std::uint64_t{1} << (rank % 64);
      rank /= 64;
    }
  }

  // `none` if it is empty.
  std::uint32_t pop() {
    std::uint32_t found = first_from(next_);
    if (found == none) found = first_from(0);
    next_ = found + 1;
    std::size_t rank = found;
    for (std::vector<std::uint64_t>& words : levels_) {
      if (found == none) break;
      words[rank / 64] &= ~(std::uint64_t{1} << (rank % 64));
      if (words[rank / 64] != 0) break;
      rank /= 64;
    }
    return found;
  }

 private:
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
  std::vector<std::vector<std::uint64_t>> levels_;
  std::uint32_t next_ = 0;
};

}  // namespace nestflow::detail
