#include "check/point_graph.hpp"

#include <numeric>
#include <utility>

#include "nestflow/tree/detail/expected_graph.hpp"

namespace nestflow::check {
namespace {

using Arc = PointGraph::Arc;

// A counting sort. Returns where each node's arcs begin.
std::vector<std::uint32_t> group_arcs(const std::vector<Arc>& arcs, PointGraph::Node Arc::* end,
                                      std::size_t nodes, std::vector<Arc>& grouped) {
  std::vector<std::uint32_t> first(nodes + 2);
  for (const Arc& arc : arcs) ++first[arc.*end + 2];
  std::partial_sum(first.begin(), first.end(), first.begin());
  grouped.resize(arcs.size());
  for (const Arc& arc : arcs) grouped[first[arc.*end + 1]++] = arc;
  first.pop_back();
  return first;
}

}  // namespace

PointGraph::PointGraph(const Tree& tree) : in_(tree.size()), out_(tree.size()) {
  const detail::Layout& layout = tree.layout();
  Node nodes = 0;
  for (Statement s = 0; s < tree.size(); ++s) {
    in_[s] = nodes;
    nodes += detail::own_points(layout, layout.nodes[s]) - 1;
    for (Statement done = s; done != none && tree.end(done) == s + 1; done = tree.parent(done)) {
      out_[done] = nodes++;
    }
  }

  std::vector<Arc> arcs;
  for (Statement s = 0; s < tree.size(); ++s) {
    const auto own = [&](std::uint32_t point) {
      if (point == detail::entering_point) return in_[s];
      return point == detail::leaving_point ? out_[s] : in_[s] + point - 1;
    };
    detail::expected_arcs(layout, s, [&](const detail::Segment& segment) {
      Arc arc{own(segment.from), 0, segment.action, segment.test, segment.arm};
      for (Statement part = segment.first; part != none && part <= segment.last; part = tree.end(part)) {
        arc.to = in_[part];
        arcs.push_back(std::exchange(arc, Arc{out_[part]}));
      }
      if (segment.to != none) {
        arc.to = own(segment.to);
      } else {
        // A path that ends here performs its last action all the same.
        arc.to = tree.target(s).statement == none ? nodes : node(tree.target(s));
      }
      arcs.push_back(arc);
    });
  }
  first_out_ = group_arcs(arcs, &Arc::from, nodes + 1, by_source_);
  first_in_ = group_arcs(arcs, &Arc::to, nodes + 1, by_target_);
}

PointGraph::Node PointGraph::node(Point point) const {
  return point.side == Side::out ? out_[point.statement] : in_[point.statement];
}

}  // namespace nestflow::check
