// Which exits of a statement a path from an entry leads to (Rosen §4).
#include <algorithm>

#include "nestflow/support/adjacency.hpp"
#include "nestflow/tree/detail/expected_graph.hpp"
#include "nestflow/tree/tree.hpp"

namespace nestflow {
namespace {

// A search over the own points of the statements in one statement, and its exits.
class PathSearch {
 public:
  PathSearch(const Tree& tree, Statement top) : tree_(tree), top_(top), exits_(tree.exits(top)) {
    for (Statement s = top; s < tree.end(top); ++s) {
      first_point_.push_back(first_point_.back() + detail::own_points(detail::LayoutView(tree.layout()), s));
    }
    needed_.assign(first_point_.back() + exits_.size(), 1);
    for (Statement s = top; s < tree.end(top); ++s) {
      detail::expected_arcs(detail::LayoutView(tree.layout()), s,
                            [&](const detail::Segment& arc) { add(s, arc); });
    }
  }

  std::vector<bool> bits_from(Statement entry) {
    const Adjacency successors(static_cast<std::uint32_t>(needed_.size()), arcs_);
    needed_[in(entry)] = 0;
    for (std::vector<std::uint32_t> work{in(entry)}; !work.empty();) {
      const std::uint32_t from = work.back();
      work.pop_back();
      for (const std::uint32_t to : successors[from]) {
        if (needed_[to] == 1) work.push_back(to);
        if (needed_[to] > 0) --needed_[to];
      }
    }
    std::vector<bool> bits(exits_.size());
    for (std::size_t k = 0; k < bits.size(); ++k) {
      bits[k] = needed_[k == 0 ? out(top_) : first_point_.back() + k] == 0;
    }
    return bits;
  }

 private:
  std::uint32_t point(Statement s, std::uint32_t own) const { return first_point_[s - top_] + own; }
  std::uint32_t in(Statement s) const { return point(s, detail::entering_point); }
  std::uint32_t out(Statement s) const { return point(s, detail::leaving_point); }
  bool holds(Statement outer, Statement s) const { return s >= outer && s < tree_.end(outer); }

  void add(Statement s, const detail::Segment& arc) {
    std::uint32_t from = point(s, arc.from);
    for (Statement part = arc.first; part != none && part <= arc.last; part = tree_.end(part)) {
      if (tree_.kind(s) == Kind::try_finally && part != arc.first) {
        from = through_finally(from, part);
      } else {
        arcs_.emplace_back(from, in(part));
        from = out(part);
      }
    }
    if (arc.to != none) {
      arcs_.emplace_back(from, point(s, arc.to));
    } else if (tree_.layout().nodes[s].last != detail::nowhere) {
      add_jump(from, s, tree_.kind(s) == Kind::jump ? tree_.target(s) : Point{none, Side::test});
    }
  }

  // A new node, which is reached if `from` is and the `finally` part can end.
  std::uint32_t through_finally(std::uint32_t from, Statement part) {
    const auto past = static_cast<std::uint32_t>(needed_.size());
    needed_.push_back(2);
    arcs_.insert(arcs_.end(), {{from, in(part)}, {from, past}, {out(part), past}});
    return past;
  }

  void add_jump(std::uint32_t from, Statement s, Point to) {
    for (; tree_.layout().has_exceptions && s != top_ && !holds(s, to.statement); s = tree_.parent(s)) {
      const Statement outer = tree_.parent(s);
      if (s != outer + 1) continue;
      if (tree_.kind(outer) == Kind::try_finally) from = through_finally(from, tree_.end(s));
      if (tree_.kind(outer) == Kind::try_catch && to.side == Side::test) {
        arcs_.emplace_back(from, point(outer, detail::first_inner_point));
        return;
      }
    }
    if (holds(top_, to.statement)) {
      arcs_.emplace_back(from, to.side == Side::in ? in(to.statement) : out(to.statement));
    } else {
      const auto exit = std::lower_bound(exits_.begin() + 1, exits_.end(), to) - exits_.begin();
      arcs_.emplace_back(from, first_point_.back() + static_cast<std::uint32_t>(exit));
    }
  }

  const Tree& tree_;
  Statement top_;
  std::vector<Point> exits_;
  std::vector<std::uint32_t> first_point_{0};
  std::vector<Adjacency::Pair> arcs_;
  std::vector<std::uint8_t> needed_;  // how many more arcs into a node must be followed to reach it
};

}  // namespace

std::vector<bool> Tree::path_bits(Statement s, Statement entry) const {
  if (entry < s || entry >= end(s)) detail::fail("the entry lies outside the statement");
  return PathSearch(*this, s).bits_from(entry);
}

}  // namespace nestflow
