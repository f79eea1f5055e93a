#include "nestflow/solver/detail/induced_graph.hpp"

#include <algorithm>

namespace nestflow::detail {

InducedGraph::InducedGraph(const Layout& tree, const Region& region)
    : first(region.first), owners(region.end - region.first), expanded{region.root} {
  segments.reserve(size() + (size() / 4));
  // Cuts an expected arc at each part that has a node.
  const auto add = [&](const Segment& arc) {
    Segment open{arc.from, none, arc.action, arc.test, arc.arm};
    for (Statement s = arc.first; s != none && s <= arc.last; s = tree.nodes[s].end) {
      const Node& part = tree.nodes[s];
      if (part.label != none) {
        open.to = part.label - first;
        segments.push_back(open);
        owners[open.to] = s;
        open = {open.to};
      }
      if (part.has(Node::entered)) {
        expanded.push_back(s);
        open.from += leaving_point;
      } else {
        open.first = std::min(open.first, s);
        open.last = s;
      }
    }
    open.to = arc.to;
    segments.push_back(open);
  };
  // NOLINTNEXTLINE(modernize-loop-convert): the list grows
  for (std::size_t k = 0; k < expanded.size(); ++k) {
    const Statement s = expanded[k];
    const Node& node = tree.nodes[s];
    const std::uint32_t base = node.points - first;
    std::fill_n(owners.begin() + base, own_points(LayoutView(tree), s), s);
    expected_arcs(LayoutView(tree), s, [&](Segment arc) {
      arc.from += base;
      // Only a goto to itself is both a jump and jump-bearing.
      arc.to = arc.to == none ? base : arc.to + base;
      add(arc);
    });
  }
}

}  // namespace nestflow::detail
