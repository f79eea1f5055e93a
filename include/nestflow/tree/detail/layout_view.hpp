// A `Tree` as the walk reads it. `ModelView` is the same for any other tree.
//
// A view has a type `Ref` for its statements, and is cheap to copy.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "nestflow/tree/tree.hpp"

namespace nestflow::detail {

class LayoutView {
 public:
  using Ref = Statement;
  // Whether `slots` and `loops` are known before the walk. If not, they give 0, and numbers grow as it goes.
  static constexpr bool counted = true;
  // Whether a statement's `leaving` slot may be that of a statement round it too.
  static constexpr bool shadows = false;
  static constexpr bool has_regions = true;

  LayoutView(const Layout& layout) : layout_(&layout), nodes_(layout.nodes.data()) {}

  const Layout& layout() const { return *layout_; }
  const Node& operator[](Statement s) const { return nodes_[s]; }

  Kind kind(Statement s) const { return nodes_[s].kind; }
  // A simple statement that no goto aims at.
  bool plain(Statement s) const { return nodes_[s].kind == Kind::simple && !nodes_[s].has(Node::special); }
  Action action(Statement s) const { return nodes_[s].action; }
  Action test(Statement s) const { return layout_->loops[nodes_[s].extra].test; }
  Action step(Statement s) const { return layout_->loops[nodes_[s].extra].step; }
  bool exhaustive(Statement s) const { return nodes_[s].has(Node::exhaustive); }
  const Operator& custom_operator(Statement s) const { return *layout_->instances[nodes_[s].extra].op; }
  Action custom_action(Statement s, std::uint32_t k) const {
    return layout_->instance_actions[layout_->instances[nodes_[s].extra].first_action + k];
  }

  template <bool Forward, class Visit>
  [[gnu::always_inline]] void parts(Statement s, Visit visit) const {
    if constexpr (Forward) {
      for (Statement part = s + 1, end = nodes_[s].end; part < end; part = nodes_[part].end) visit(part);
    } else {
      for (Statement part = nodes_[s].last; part != none; part = nodes_[part].previous) visit(part);
    }
  }
  Statement first_part(Statement s) const { return nodes_[s].last == none ? none : s + 1; }
  // The last part: the body of a loop, or the `finally` part.
  Statement body(Statement s) const { return nodes_[s].last; }

  // The slots that jumps to a statement's start and to its end fill, or `none`; and a jump's.
  Slot label(Statement s) const { return nodes_[s].has(Node::arrives) ? nodes_[s].label : none; }
  Slot leaving(Statement s) const {
    return nodes_[s].has(Node::left) ? nodes_[s].points + leaving_point : none;
  }
  Slot target(Statement jump) const { return nodes_[jump].last; }
  std::vector<Slot> exits(Statement s) const { return layout_->exits_of(s); }
  Slot slots() const { return layout_->slots; }

  // These two may err towards true.
  bool entered(Statement s) const { return nodes_[s].has(Node::entered); }
  bool escapes(Statement s) const { return nodes_[s].has(Node::escapes); }
  bool region_root(Statement s) const { return nodes_[s].has(Node::region_root); }
  bool into_region(Statement jump) const { return nodes_[jump].has(Node::into_region); }

  // The statements that have a `body` are numbered from 0.
  std::uint32_t loop(Statement s) const { return nodes_[s].extra; }
  std::size_t loops() const { return layout_->loops.size(); }
  std::size_t size(Statement s) const { return nodes_[s].end - s; }
  // What options and errors call a statement, and what a visitor is given.
  static Statement number(Statement s) { return s; }
  static Point point(Statement s, Side side) { return {s, side}; }

 private:
  const Layout* layout_;
  const Node* nodes_;
};

}  // namespace nestflow::detail
