#include "nestflow/solver/detail/region_graph.hpp"

#include <algorithm>

namespace nestflow::detail {

RegionGraph::RegionGraph(const Cells& cells, CellId root) : cells_(&cells), root_(root), exits_{nowhere} {
  for (const CellDetails::Escape& escape : cells.details(root).escapes) exits_.push_back(escape.slot);
  add_nodes(first_exit_node);
  for (const Slot slot : exits_) slots_.emplace_back(slot, add_nodes(1));
  StackLimit stack;
  arcs_.push_back({source, nodes_ + entering_point, {root, none}});
  const std::uint32_t points = members_[expand(root, stack)].points;
  arcs_.push_back({points + leaving_point, sink, {root, none}});
  std::ranges::sort(slots_);
  std::ranges::sort(members_, {}, &Member::cell);
}

// Adds a statement's own points and arcs, and returns its place among the members.
std::size_t RegionGraph::expand(CellId statement, StackLimit& stack) {
  const CellView view(*cells_);
  const std::size_t index = members_.size();
  const std::uint32_t points = add_nodes(own_points(view, statement));
  members_.push_back({statement, points, last_arc() + 1});
  if (const Slot start = view[statement].start; start != nowhere) {
    slots_.emplace_back(start, points + entering_point);
    slots_.emplace_back(start + 1, points + leaving_point);
  }
  expected_arcs(view, statement, [&](const Segment& own) {
    const Action action = view[statement].is_group() ? none : own.action;
    arcs_.push_back(
        {points + own.from, none, {statement, action, own.from == entering_point}, own.test, own.arm});
    if (view.kind(statement) == Kind::sequence) {
      arcs_.back().run = Run::from_first_part;
      add_parts(statement, statement, stack);
    } else if (own.first != none && view[own.first].has(Cell::awaited)) {
      add_part(own.first, statement, Run::only_anchor, stack);
    } else if (own.first != none) {
      arcs_.back().run = Run::only_anchor;
      arcs_.back().anchor = own.first;
      members_.push_back({own.first, none, last_arc()});
    }
    // A jump is a region only if it aims at itself.
    arcs_.back().to = points + (own.to == none ? entering_point : own.to);
  });
  return index;
}

void RegionGraph::add_parts(CellId cell, CellId owner, StackLimit& stack) {
  for (const CellId part : (*cells_)[cell].parts) {
    if (!(*cells_)[part].has(Cell::awaited)) continue;
    (*cells_)[part].is_group() ? add_parts(part, owner, stack)
                               : add_part(part, owner, Run::from_anchor, stack);
  }
}

// Ends the last arc at a part that gotos aim at or into, and starts the next.
void RegionGraph::add_part(CellId part, CellId owner, Run run, StackLimit& stack) {
  if (stack.reached()) return stack.extend([&] { add_part(part, owner, run, stack); });
  const std::uint32_t entering = nodes_;
  arcs_.back().to = entering;
  if ((*cells_)[part].has(Cell::entered)) {
    const std::size_t index = expand(part, stack);
    const Run rest = run == Run::only_anchor ? Run::empty : Run::after_anchor;
    arcs_.push_back({entering + leaving_point, none, {owner, none}, none, 0, rest, part});
    members_[index].after = last_arc();
  } else {
    slots_.emplace_back((*cells_)[part].start, add_nodes(1));
    arcs_.push_back({entering, none, {owner, none}, none, 0, run, part});
    members_.push_back({part, none, last_arc()});
  }
}

void RegionGraph::list_cells(const Arc& arc, CellList& cells) const {
  if (arc.run == Run::only_anchor || arc.run == Run::from_anchor) cells.push_back(arc.anchor);
  if (arc.run == Run::empty || arc.run == Run::only_anchor) return;
  const Cells& tree = *cells_;
  const CellId owner = arc.action.cell;
  CellId parent = arc.run == Run::from_first_part ? owner : tree.parent(arc.anchor);
  for (std::uint32_t place = arc.run == Run::from_first_part ? 0 : tree.place(arc.anchor) + 1;;) {
    if (place == tree[parent].parts.size()) {
      if (parent == owner) return;
      place = tree.place(parent) + 1;
      parent = tree.parent(parent);
    } else if (const CellId part = tree[parent].parts[place]; !tree[part].has(Cell::awaited)) {
      cells.push_back(part);
      ++place;
    } else if (tree[part].is_group()) {
      parent = part;
      place = 0;
    } else {
      return;
    }
  }
}

RegionGraph::Member RegionGraph::member(CellId cell) const {
  const auto found = std::ranges::lower_bound(members_, cell, {}, &Member::cell);
  return found != members_.end() && found->cell == cell ? *found : Member{cell};
}

std::uint32_t RegionGraph::node_of(Slot slot) const {
  const auto found = std::ranges::lower_bound(slots_, slot, {}, &std::pair<Slot, std::uint32_t>::first);
  return found != slots_.end() && found->first == slot ? found->second : none;
}

std::uint32_t RegionGraph::node_of(CellId statement, Side side) const {
  const OwnPoint own = side == Side::test ? testing_point((*cells_)[statement].kind)
                       : side == Side::in ? entering_point
                                          : leaving_point;
  return member(statement).points + own;
}

std::uint32_t RegionGraph::arc_of(CellId part) const {
  const CellId parent = cells_->parent(part);
  if ((*cells_)[parent].kind != Kind::sequence) return member(part).first;
  return arc_at_gap(parent, cells_->place(part) + 1);
}

std::uint32_t RegionGraph::arc_at_gap(CellId sequence, std::uint32_t place) const {
  const Cells& tree = *cells_;
  for (;;) {
    if (place == 0) {
      if (sequence == root_ || !tree[sequence].is_group()) return member(sequence).first;
      place = tree.place(sequence);
      sequence = tree.parent(sequence);
    } else if (const CellId part = tree[sequence].parts[--place]; tree[part].has(Cell::awaited)) {
      if (!tree[part].is_group())
        return tree[part].has(Cell::entered) ? member(part).after : member(part).first;
      sequence = part;
      place = static_cast<std::uint32_t>(tree[part].parts.size());
    }
  }
}

}  // namespace nestflow::detail
