// Adjacency lists in compressed sparse rows.
#pragma once

#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

namespace nestflow {

/// A list of numbers for each node: its successors, the indices of its arcs, or the members of a group.
class Adjacency {
 public:
  /// A node, and a number for its list.
  using Pair = std::pair<std::uint32_t, std::uint32_t>;

  Adjacency() = default;
  /// Each list keeps the order of `pairs`, whose nodes must be below `nodes`. O(nodes + pairs).
  Adjacency(std::size_t nodes, const std::vector<Pair>& pairs) {
    assign(nodes, pairs.size(), [&](std::uint32_t k) { return pairs[k]; });
  }

  /// The same from `pair_at(0)` to `pair_at(pairs - 1)`, each called twice, in the memory that it has.
  template <class PairAt>
  void assign(std::size_t nodes, std::size_t pairs, PairAt pair_at) {
    starts_.assign(nodes + 1, 0);
    items_.resize(pairs);
    for (std::uint32_t k = 0; k < pairs; ++k) ++starts_[pair_at(k).first];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (auto k = static_cast<std::uint32_t>(pairs); k-- > 0;) {
      const Pair pair = pair_at(k);
      items_[--starts_[pair.first]] = pair.second;
    }
  }

  /// The number of nodes.
  std::uint32_t size() const { return starts_.empty() ? 0 : static_cast<std::uint32_t>(starts_.size() - 1); }
  std::span<const std::uint32_t> operator[](std::uint32_t node) const {
    return {items_.data() + starts_[node], items_.data() + starts_[node + 1]};
  }

  /// The predecessors, if these are successors.
  Adjacency transposed() const {
    std::vector<Pair> pairs;
    pairs.reserve(items_.size());
    for (std::uint32_t node = 0; node < size(); ++node) {
      for (const std::uint32_t next : (*this)[node]) pairs.emplace_back(next, node);
    }
    return {size(), pairs};
  }

 private:
  std::vector<std::uint32_t> starts_, items_;
};

}  // namespace nestflow
