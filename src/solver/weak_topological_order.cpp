#include "nestflow/solver/detail/weak_topological_order.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "nestflow/support/ordering.hpp"

namespace nestflow::detail {

namespace {

using NodePairs = std::vector<Adjacency::Pair>;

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

// Takes the strongly connected components, and again those of each component less its head.
class Decomposition {
 public:
  using Shape = WeakTopologicalOrder::Shape;

  Decomposition(const Adjacency& successors, std::vector<WeakTopologicalOrder::Step>& steps)
      : successors_(successors), steps_(steps), local_(successors.size(), none) {}

  // `nodes` are in reverse postorder. False if their loops nest too deep.
  bool split(std::span<const std::uint32_t> nodes, std::uint32_t depth) {
    const Adjacency components = strongly_connected_components(subgraph(nodes));
    std::vector<std::uint32_t> members;
    for (std::uint32_t k = 0; k < components.size(); ++k) {
      members.clear();
      for (const std::uint32_t local : components[k]) members.push_back(nodes[local]);
      const std::uint32_t head = members.front();
      const bool cyclic = members.size() > 1 || std::ranges::count(successors_[head], head) > 0;
      const std::size_t at = steps_.size();
      steps_.push_back({head, 0, cyclic ? Shape::loop : Shape::single});
      if (cyclic && (depth == deepest || !split(std::span(members).subspan(1), depth + 1))) {
        if (depth > 0) return false;
        steps_.resize(at);
        for (const std::uint32_t node : members) steps_.push_back({node, 0, Shape::component});
      }
      steps_[at].end = static_cast<std::uint32_t>(steps_.size());
    }
    return true;
  }

 private:
  // Each level multiplies the rounds, so deeper cycles are cheaper to iterate as one.
  static constexpr std::uint32_t deepest = 4;

  // Numbered as in `nodes`.
  Adjacency subgraph(std::span<const std::uint32_t> nodes) {
    for (std::uint32_t k = 0; k < nodes.size(); ++k) local_[nodes[k]] = k;
    arcs_.clear();
    for (const std::uint32_t node : nodes) {
      for (const std::uint32_t next : successors_[node]) {
        if (local_[next] != none) arcs_.emplace_back(local_[node], local_[next]);
      }
    }
    for (const std::uint32_t node : nodes) local_[node] = none;
    return {nodes.size(), arcs_};
  }

  const Adjacency& successors_;
  std::vector<WeakTopologicalOrder::Step>& steps_;
  std::vector<std::uint32_t> local_;
  NodePairs arcs_;
};

}  // namespace

WeakTopologicalOrder::WeakTopologicalOrder(const Layout& tree, const InducedGraph& graph)
    : position(graph.size()) {
  segments.assign(graph.size(), graph.segments.size(),
                  [&](std::uint32_t k) { return std::pair(graph.segments[k].from, k); });
  NodePairs arcs = induced_arcs(tree, graph);
  std::ranges::reverse(arcs);  // so that the search follows them in the order of the text
  const Adjacency successors(graph.size(), arcs);
  predecessors = successors.transposed();
  Decomposition(successors, steps).split(reverse_postorder(successors), 0);
  for (std::uint32_t k = 0; k < steps.size(); ++k) {
    position[steps[k].node] = k;
    if (steps[k].shape == Shape::loop) steps[k].loop = loops++;
  }
}

}  // namespace nestflow::detail
