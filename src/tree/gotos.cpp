#include "nestflow/tree/detail/gotos.hpp"

#include <boost/container/small_vector.hpp>
#include <utility>

#include "nestflow/tree/detail/expected_graph.hpp"

namespace nestflow::detail {
namespace {

class GotoResolver {
 public:
  explicit GotoResolver(Layout& tree) : tree_(tree), nodes_(tree.nodes) {}

  void run(std::span<Goto> gotos, std::span<const Statement> cyclic_operators) {
    // Outer holders go first, so a climb can stop at the first statement that is marked already.
    boost::container::small_vector<std::uint32_t, 32> at_depth(std::size_t{tree_.depth} + 1, none);
    for (std::uint32_t k = 0; k < gotos.size(); ++k)
      gotos[k].next = std::exchange(at_depth[gotos[k].depth], k);
    for (const std::uint32_t first : at_depth) {
      for (std::uint32_t k = first; k != none; k = gotos[k].next) mark(gotos[k]);
    }
    for (const Statement s : cyclic_operators) mark_cyclic(s);

    if (!tree_.exits.empty()) make_room_for_exits();
    for (Statement s = 0; has_cycles_ && s < nodes_.size(); ++s) {
      if ((nodes_[s].flags & (Node::cyclic | Node::expanded)) == Node::cyclic) assign_region(s);
    }
    for (const Goto& jump : gotos) {
      Node& target = nodes_[jump.target];
      if (target.has(Node::arrives) && target.label == none) target.label = new_slots(1);
      if (jump.jump != none) aim(jump.jump);
    }
    for (Statement s = 0; leaves_moved_ && s < nodes_.size(); ++s) {
      const Node& node = nodes_[s];
      if (!node.has(Node::is_goto) && node.kind == Kind::jump && node.extra != none) aim(s);
    }
  }

 private:
  static void clear(Node& node, unsigned flags) { node.flags &= static_cast<std::uint16_t>(~flags); }

  void make_jump_bearing(Statement s, Node::Flag how) {
    if (is_try(nodes_[s].kind))
      fail("a goto enters a try, passes between its parts, or aims at it from inside");
    nodes_[s].flags |= how;
  }

  void mark(const Goto& jump) {
    if (jump.jump != none) {
      nodes_[jump.jump].extra = jump.target;
      make_jump_bearing(jump.holder, Node::holds_jump);
      for (Statement s = jump.jump; s != jump.holder && !nodes_[s].has(Node::goto_escapes);) {
        nodes_[s].flags |= Node::escapes | Node::goto_escapes;
        s = nodes_[s].parent;
      }
    }
    if (jump.target != jump.holder) enter(jump);
    if (jump.jump == none || jump.target > jump.jump) return;
    mark_cyclic(jump.holder);
    if (jump.part != none && nodes_[jump.part].end < nodes_[jump.holder].end) {
      nodes_[nodes_[jump.part].end].flags |= Node::cut;
    }
  }

  void enter(const Goto& jump) {
    nodes_[jump.target].flags |= Node::arrives;
    Statement loop = none;
    for (Statement s = nodes_[jump.target].parent; s != jump.holder && !nodes_[s].has(Node::entered);) {
      make_jump_bearing(s, Node::entered);
      if (loop == none && is_loop(nodes_[s].kind)) loop = s;
      s = nodes_[s].parent;
    }
    if (loop != none) mark_cyclic(loop);
  }

  // An entered statement's graph is spliced into its parent's, and so are its cycles.
  void mark_cyclic(Statement s) {
    has_cycles_ = true;
    for (; s != none && !nodes_[s].has(Node::cyclic); s = nodes_[s].parent) {
      nodes_[s].flags |= Node::cyclic;
      if (!nodes_[s].has(Node::entered)) break;
    }
  }

  Slot new_slots(std::uint32_t count) { return std::exchange(tree_.slots, tree_.slots + count); }

  // The slots of the outer labels come first.
  void make_room_for_exits() {
    const auto exits = static_cast<Slot>(tree_.exits.size());
    for (Node& node : nodes_) {
      if (node.has(Node::left)) node.points += exits;
    }
    tree_.slots += exits;
    leaves_moved_ = true;
  }

  void assign_region(Statement root) {
    const Slot first = tree_.slots;
    nodes_[root].flags |= Node::region_root;
    for (Statement s = root; s < nodes_[root].end;) {
      Node& node = nodes_[s];
      if (s == root || node.has(Node::entered)) {
        node.flags |= Node::expanded;
        leaves_moved_ |= node.has(Node::left);
        node.points = new_slots(own_points(LayoutView(tree_), s));
        if (s != root) node.label = node.points;
        clear(node, s == root ? unsigned{Node::left} : Node::left | Node::arrives);
        ++s;
      } else {
        if (node.has(Node::arrives | Node::cut)) node.label = new_slots(1);
        clear(node, Node::arrives);
        s = node.end;
      }
    }
    tree_.regions.push_back({root, first, tree_.slots});
  }

  void aim(Statement s) {
    Node& jump = nodes_[s];
    const Node& target = nodes_[jump.extra];
    const bool from_inside = s >= jump.extra && s < target.end;
    if (!jump.has(Node::is_goto)) {
      jump.last = target.points + leaving_point;
    } else {
      jump.last = from_inside ? target.points + entering_point : target.label;
    }
    // A `finally` on the way needs the value too.
    if (!tree_.has_exceptions && (from_inside ? target.has(Node::expanded) : !target.has(Node::arrives))) {
      jump.flags |= Node::into_region;
    }
  }

  Layout& tree_;
  std::vector<Node>& nodes_;
  bool has_cycles_ = false;
  bool leaves_moved_ = false;  // a slot that the builder gave to a leave has changed
};

}  // namespace

void resolve_gotos(Layout& tree, std::span<Goto> gotos, std::span<const Statement> cyclic_operators) {
  GotoResolver(tree).run(gotos, cyclic_operators);
}

}  // namespace nestflow::detail
