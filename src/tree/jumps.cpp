#include "tree/jumps.hpp"

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <utility>

#include "nestflow/tree/detail/expected_graph.hpp"

namespace nestflow::detail {
namespace {

// The least and the greatest of some statements.
struct Extent {
  Statement low = none;
  Statement high = 0;

  void include(Extent other) {
    low = std::min(low, other.low);
    high = std::max(high, other.high);
  }
  bool within(Statement first, Statement end) const { return low >= first && high < end; }
};

constexpr Extent outside{0, none};

struct JumpMarks {
  Extent sources;        // of the gotos that aim at this statement
  Extent inner_sources;  // of those that aim inside it
  bool is_left = false;  // a leave aims at it
  bool cyclic = false;   // source order is no topological order of its induced graph
  bool cut = false;      // it follows a part that jumps back, so it is where a cycle may end
};

class JumpResolver {
 public:
  JumpResolver(Layout& tree, std::span<const Statement> jumps)
      : tree_(tree), nodes_(tree.nodes), jumps_(jumps), marks_(tree.nodes.size()) {}

  void run() {
    mark_targets();
    mark_holders();
    mark_entered();
    assign_slots();
    aim_jumps();
  }

 private:
  bool is_inner_goto(Statement s) const { return nodes_[s].has(Node::is_goto) && nodes_[s].extra != none; }

  void mark_targets() {
    for (const Statement entry : tree_.entries) marks_[entry].sources = outside;
    for (const Statement s : jumps_) {
      const Statement target = nodes_[s].extra;
      if (is_inner_goto(s)) {
        marks_[target].sources.include({s, s});
      } else if (target != none) {
        marks_[target].is_left = true;
      }
    }
  }

  // The holder of a goto is found at the later of its two ends, among that end's ancestors.
  void mark_holders() {
    std::vector<std::pair<Statement, Statement>> gotos;  // later end, goto
    for (const Statement s : jumps_) {
      if (is_inner_goto(s)) gotos.emplace_back(std::max(s, nodes_[s].extra), s);
    }
    std::ranges::sort(gotos);
    std::vector<Statement> path;
    Statement next = 0;
    for (const auto& [later, s] : gotos) {
      for (; next <= later; ++next) {
        while (!path.empty() && nodes_[path.back()].end <= next) path.pop_back();
        path.push_back(next);
      }
      const Statement target = nodes_[s].extra;
      const auto part = std::ranges::upper_bound(path, std::min(s, target));
      const Statement holder = *(part - 1);
      nodes_[holder].flags |= Node::holds_jump;
      if (target > s) continue;
      marks_[holder].cyclic = true;
      if (part != path.end() && nodes_[*part].end < nodes_[holder].end) marks_[nodes_[*part].end].cut = true;
    }
  }

  void mark_entered() {
    // A leave of s stays inside s, and a goto to s passes out of it unless s holds it.
    std::vector<Extent> targets(nodes_.size());
    for (const Statement s : jumps_) {
      targets[s] = nodes_[s].extra == none ? outside : Extent{nodes_[s].extra, nodes_[s].extra};
    }
    for (auto s = static_cast<Statement>(nodes_.size()); s-- > 0;) {
      Node& node = nodes_[s];
      JumpMarks& marks = marks_[s];
      if (!targets[s].within(s, node.end)) node.flags |= Node::escapes;
      const bool entered = !marks.inner_sources.within(s, node.end);
      if (entered) node.flags |= Node::entered;
      if (node.kind == Kind::custom) {
        marks.cyclic |= !tree_.instances[node.extra].op->has_expected_cover();
      } else if (entered && node.kind != Kind::sequence && node.kind != Kind::choice) {
        marks.cyclic = true;
      }
      if (s == 0) break;
      const Statement parent = tree_.parents[s];
      targets[parent].include(targets[s]);
      marks_[parent].inner_sources.include(marks.inner_sources);
      marks_[parent].inner_sources.include(marks.sources);
      marks_[parent].cyclic |= entered && marks.cyclic;
    }
  }

  Slot new_slots(std::uint32_t count) { return std::exchange(tree_.slots, tree_.slots + count); }

  bool labelled_from_outside(Statement s) const { return !marks_[s].sources.within(s, nodes_[s].end); }

  void assign_slots() {
    tree_.slots = static_cast<Slot>(nowhere + 1 + tree_.exits.size());
    for (Statement s = 0; s < nodes_.size(); ++s) {
      Node& node = nodes_[s];
      if (node.has(Node::expanded)) continue;
      if (node.label == none && labelled_from_outside(s)) {
        node.label = new_slots(1);
        node.flags |= Node::arrives;
      }
      if (marks_[s].cyclic) {
        assign_region(s);
      } else if (marks_[s].is_left) {
        // Only its leaving point needs a slot.
        node.points = new_slots(1) - leaving_point;
        node.flags |= Node::left;
      }
    }
  }

  void assign_region(Statement root) {
    const Slot first = tree_.slots;
    nodes_[root].flags |= Node::region_root;
    for (Statement s = root; s < nodes_[root].end;) {
      Node& node = nodes_[s];
      if (s == root || node.has(Node::entered)) {
        node.flags |= Node::expanded;
        node.points = new_slots(own_points(tree_, node));
        if (s != root) node.label = node.points;
        ++s;
      } else {
        if (labelled_from_outside(s) || marks_[s].cut) node.label = new_slots(1);
        s = node.end;
      }
    }
    tree_.regions.push_back({root, first, tree_.slots});
  }

  void aim_jumps() {
    for (const Statement s : jumps_) {
      Node& jump = nodes_[s];
      if (jump.extra == none) {
        if (jump.last == none) jump.last = nowhere;
        continue;
      }
      const Node& target = nodes_[jump.extra];
      const bool from_inside = s >= jump.extra && s < target.end;
      if (!jump.has(Node::is_goto)) {
        jump.last = target.points + leaving_point;
      } else {
        jump.last = from_inside ? target.points + entering_point : target.label;
      }
      if (from_inside ? target.has(Node::expanded) : !target.has(Node::arrives)) {
        jump.flags |= Node::into_region;
      }
    }
  }

  Layout& tree_;
  std::vector<Node>& nodes_;
  std::span<const Statement> jumps_;
  boost::container::small_vector<JumpMarks, 64> marks_;
};

}  // namespace

void resolve_jumps(Layout& tree, std::span<const Statement> jumps) { JumpResolver(tree, jumps).run(); }

std::uint32_t Layout::region_index(Statement root) const {
  return static_cast<std::uint32_t>(std::ranges::lower_bound(regions, root, {}, &Region::root) -
                                    regions.begin());
}

}  // namespace nestflow::detail
