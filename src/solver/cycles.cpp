#include "nestflow/solver/detail/cycles.hpp"

#include <algorithm>
#include <numeric>
#include <ranges>
#include <utility>

namespace nestflow::detail {

NodeLists::NodeLists(std::uint32_t nodes, const std::vector<std::pair<std::uint32_t, std::uint32_t>>& entries)
    : first_(nodes + 1), items_(entries.size()) {
  for (const auto& entry : entries) ++first_[entry.first];
  std::partial_sum(first_.begin(), first_.end(), first_.begin());
  for (const auto& [node, item] : std::views::reverse(entries)) items_[--first_[node]] = item;
}

namespace {

using NodePairs = std::vector<std::pair<std::uint32_t, std::uint32_t>>;

// The arcs of the segments themselves, and of the jumps in their parts.
NodePairs induced_arcs(const Layout& tree, const InducedGraph& graph) {
  NodePairs arcs;
  for (const Segment& segment : graph.segments) {
    bool completes = true;
    for (Statement s = segment.first; segment.first != none && s < tree.nodes[segment.last].end;) {
      const Node& node = tree.nodes[s];
      if (node.kind == Kind::jump && graph.holds(node.last)) {
        arcs.emplace_back(segment.from, node.last - graph.first);
      }
      s = node.has(Node::escapes) ? s + 1 : node.end;
    }
    // Not every path bit is worked out, as an arc too many only makes a cycle look larger.
    for (Statement s = segment.last; s != none && completes; s = tree.nodes[s].last) {
      const Node& node = tree.nodes[s];
      if (node.has(Node::left | Node::region_root) || node.kind != Kind::sequence) {
        completes = node.kind != Kind::jump;
        break;
      }
    }
    if (completes) arcs.emplace_back(segment.from, segment.to);
  }
  return arcs;
}

std::vector<std::uint32_t> reverse_postorder(std::uint32_t size, const NodeLists& successors) {
  std::vector<std::uint32_t> order;
  std::vector<bool> seen(size);
  NodePairs path;  // a node, and how many of its arcs were followed
  for (std::uint32_t root = 0; root < size; ++root) {
    if (seen[root]) continue;
    seen[root] = true;
    for (path.emplace_back(root, 0); !path.empty();) {
      auto& [node, followed] = path.back();
      if (followed == successors[node].size()) {
        order.push_back(node);
        path.pop_back();
      } else if (const std::uint32_t next = successors[node][followed++]; !seen[next]) {
        seen[next] = true;
        path.emplace_back(next, 0);
      }
    }
  }
  std::ranges::reverse(order);
  return order;
}

// Kosaraju's algorithm, again on each component less its head. One depth-first order serves all levels.
class Decomposition {
 public:
  Decomposition(Cycles& cycles, const std::vector<std::uint32_t>& order)
      : cycles_(cycles), rank_(order.size()), level_(order.size()) {
    for (std::uint32_t k = 0; k < order.size(); ++k) rank_[order[k]] = k;
    split(order, 0);
  }

 private:
  static constexpr std::uint32_t deepest = 4;

  // `members` are the nodes whose level is `level`. False if their loops nest too deep.
  bool split(std::span<const std::uint32_t> members, std::uint32_t level) {
    std::vector<std::uint32_t> component;
    for (const std::uint32_t head : members) {
      if (level_[head] != level) continue;
      const bool cyclic = collect(head, level, component);
      auto& order = cycles_.order;
      const std::size_t at = order.size();
      order.push_back({head, 0, cyclic ? Cycles::Shape::loop : Cycles::Shape::single});
      if (cyclic && (level == deepest || !split(std::span(component).subspan(1), level + 1))) {
        if (level > 0) return false;
        order.resize(at);
        for (const std::uint32_t node : component) order.push_back({node, 0, Cycles::Shape::tangle});
      }
      order[at].end = static_cast<std::uint32_t>(order.size());
      for (const std::uint32_t node : component) level_[node] = none;
    }
    return true;
  }

  // Moves the component of `head` one level down, and tells whether it has a cycle.
  bool collect(std::uint32_t head, std::uint32_t level, std::vector<std::uint32_t>& component) {
    component.assign(1, head);
    level_[head] = none;
    bool cyclic = false;
    for (std::size_t k = 0; k < component.size(); ++k) {
      for (const std::uint32_t node : cycles_.predecessors[component[k]]) {
        cyclic |= node == head;
        if (level_[node] != level) continue;
        level_[node] = level + 1;
        component.push_back(node);
      }
    }
    std::ranges::sort(component, {}, [&](std::uint32_t node) { return rank_[node]; });
    return cyclic;
  }

  Cycles& cycles_;
  std::vector<std::uint32_t> rank_, level_;
};

}  // namespace

Cycles::Cycles(const Layout& tree, const InducedGraph& graph) : position(graph.size()) {
  NodePairs pairs;
  for (std::uint32_t k = 0; k < graph.segments.size(); ++k) pairs.emplace_back(graph.segments[k].from, k);
  segments = NodeLists(graph.size(), pairs);
  pairs = induced_arcs(tree, graph);
  const NodeLists successors(graph.size(), pairs);
  for (auto& [from, to] : pairs) std::swap(from, to);
  predecessors = NodeLists(graph.size(), pairs);
  const Decomposition decomposition(*this, reverse_postorder(graph.size(), successors));
  for (std::uint32_t k = 0; k < order.size(); ++k) {
    position[order[k].node] = k;
    if (order[k].shape == Shape::loop) order[k].loop = loops++;
  }
}

}  // namespace nestflow::detail
