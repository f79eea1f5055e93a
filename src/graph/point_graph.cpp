#include "nestflow/graph/point_graph.hpp"

#include "nestflow/graph/flow_graph.hpp"

namespace nestflow {

PointGraph::PointGraph(const Tree& tree) : nodes_(std::size_t{3} * tree.size(), none) {
  using detail::Step;
  const FlowGraph graph(tree);
  const detail::GraphLayout& layout = graph.layout();
  const auto new_node = [&] {
    points_.push_back({none});
    return size() - 1;
  };
  const auto place = [&](Point point, Node node) {
    nodes_[slot(point)] = node;
    points_[node] = point;
  };

  std::vector<Node> first(graph.size());
  std::vector<Node> last(graph.size());
  edges_.reserve(layout.steps.size() + layout.arcs.size());
  for (std::uint32_t block = 0; block < graph.size(); ++block) {
    first[block] = last[block] = new_node();
    for (const Step& step : layout.steps_of(block)) {
      const Edge& edge = edges_.emplace_back(Edge{last[block], new_node(), step});
      if (step.has(Step::in_before | Step::test_before)) place(step.before(), edge.from);
      if (step.has(Step::out_after) && !step.has(Step::no_out)) place({step.statement, Side::out}, edge.to);
      last[block] = edge.to;
    }
  }
  for (const detail::Arc& arc : layout.arcs)
    edges_.push_back({last[arc.from], first[arc.to], {none}, arc.test, arc.arm});
  forward_.assign(size(), edges_.size(), [&](std::uint32_t k) { return std::pair(edges_[k].to, k); });
  backward_.assign(size(), edges_.size(), [&](std::uint32_t k) { return std::pair(edges_[k].from, k); });
}

}  // namespace nestflow
