#include "nestflow/support/ordering.hpp"

#include "nestflow/support/detail/depth_first.hpp"

namespace nestflow {
namespace detail {

void DepthFirstSearch::reset(std::uint32_t nodes) {
  preorder_.assign(nodes, none);
  reached_ = 0;
  if (path_.size() >= nodes) return;
  path_.resize(nodes);
  postorder_.resize(nodes);
}

std::span<const std::uint32_t> DepthFirstSearch::search(const Adjacency& successors, std::uint32_t root) {
  if (preorder_[root] != none) return {};
  std::uint32_t count = reached_;
  std::uint32_t* const first = postorder_.data() + count;
  std::uint32_t* last = first;
  const auto enter = [&](std::uint32_t node) {
    preorder_[node] = count++;
    const std::span<const std::uint32_t> all = successors[node];
    return Frame{node, all.data(), all.data() + all.size()};
  };
  Frame* top = path_.data();
  for (Frame at = enter(root);;) {
    if (at.first == at.end) {
      *last++ = at.node;
      if (top == path_.data()) break;
      at = *--top;
    } else if (const std::uint32_t next = *--at.end; preorder_[next] == none) {
      *top++ = std::exchange(at, enter(next));
    }
  }
  reached_ = count;
  return {first, last};
}

}  // namespace detail

std::vector<std::uint32_t> reverse_postorder(const Adjacency& successors) {
  detail::DepthFirstSearch search;
  search.reset(successors.size());
  for (std::uint32_t root = 0; root < successors.size(); ++root) search.search(successors, root);
  const std::span<const std::uint32_t> order = search.postorder();
  return {order.rbegin(), order.rend()};
}

std::vector<std::uint32_t> ranks_in(const std::vector<std::uint32_t>& order) {
  std::vector<std::uint32_t> ranks(order.size());
  for (std::uint32_t rank = 0; rank < order.size(); ++rank) ranks[order[rank]] = rank;
  return ranks;
}

// Kosaraju's algorithm.
Adjacency strongly_connected_components(const Adjacency& successors) {
  const Adjacency predecessors = successors.transposed();
  detail::DepthFirstSearch search;
  search.reset(successors.size());
  std::vector<Adjacency::Pair> members(successors.size());
  std::uint32_t components = 0;
  for (const std::uint32_t root : reverse_postorder(successors)) {
    const std::span<const std::uint32_t> found = search.search(predecessors, root);
    for (const std::uint32_t node : found) members[node] = {components, node};
    components += found.empty() ? 0U : 1U;
  }
  return {components, members};
}

}  // namespace nestflow
