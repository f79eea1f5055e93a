// Reading an editable tree. Groups are never shown.

#include "nestflow/tree/detail/statement_copy.hpp"
#include "nestflow/tree/editable.hpp"

namespace nestflow {

using detail::Cell;
using detail::CellId;

Handle EditableTree::handle(CellId cell) const { return cells_->handle(cell); }

std::vector<Handle> EditableTree::handles(std::span<const CellId> cells) const {
  std::vector<Handle> all;
  all.reserve(cells.size());
  for (const CellId cell : cells) all.push_back(handle(cell));
  return all;
}

bool EditableTree::valid(Handle statement) const { return cells_->valid(statement); }
CellId EditableTree::cell(Handle statement) const { return cells_->checked(statement); }

Handle EditableTree::original(Statement s) const {
  if (s >= originals_) detail::fail("the first tree had no such statement");
  return {s, 1, handle(detail::Cells::root).tree};
}

std::uint32_t EditableTree::size() const { return cells_->statements(); }
Kind EditableTree::kind(Handle statement) const { return (*cells_)[cell(statement)].kind; }
Action EditableTree::action(Handle statement) const { return (*cells_)[cell(statement)].action; }
Action EditableTree::test(Handle statement) const { return cells_->details(cell(statement)).loop.test; }
Action EditableTree::step(Handle statement) const { return cells_->details(cell(statement)).loop.step; }

bool EditableTree::exhaustive(Handle statement) const {
  return (*cells_)[cell(statement)].has(Cell::exhaustive);
}

bool EditableTree::jump_bearing(Handle statement) const {
  return (*cells_)[cell(statement)].has(Cell::entered | Cell::holds_jump | Cell::groups_hold);
}

JumpTarget EditableTree::target(Handle jump) const {
  if (kind(jump) != Kind::jump) detail::fail("only a jump has a target");
  const detail::Slot target = cells_->details(jump.index).target;
  if (target == detail::thrown) return {{}, Side::test};
  return {handle(cells_->cell_of(target)), detail::is_start(target) ? Side::in : Side::out};
}

std::vector<Handle> EditableTree::jumps_to(Handle statement) const {
  return handles(cells_->jumps_to(cell(statement)));
}

const Operator* EditableTree::custom_operator(Handle statement) const {
  const auto& custom = cells_->details(cell(statement)).custom;
  return custom ? custom->op.get() : nullptr;
}

std::span<const Action> EditableTree::custom_actions(Handle statement) const {
  const auto& custom = cells_->details(cell(statement)).custom;
  return custom ? custom->actions : std::span<const Action>();
}

Jump EditableTree::jump(Handle statement) const { return cells_->jump(cell(statement)); }

JumpLabel EditableTree::leave_label(Handle statement) const {
  return (*cells_)[cell(statement)].leave_label();
}

JumpLabel EditableTree::goto_label(Handle statement) const { return (*cells_)[cell(statement)].goto_label(); }

std::vector<Handle> EditableTree::parts(Handle statement) const {
  std::vector<Handle> all;
  auto add = [&](CellId part) { all.push_back(handle(part)); };
  cells_->for_each_statement_in(cell(statement), add);
  return all;
}

Handle EditableTree::parent(Handle statement) const {
  const CellId above = cells_->parent(cell(statement));
  return handle(above == none ? none : cells_->owner(above));
}

Handle EditableTree::outermost_part(CellId cell, bool last) const {
  do {
    const auto& parts = (*cells_)[cell].parts;
    if (parts.empty()) return {};
    cell = last ? parts.back() : parts.front();
  } while ((*cells_)[cell].is_group());
  return handle(cell);
}

Handle EditableTree::first_part(Handle statement) const { return outermost_part(cell(statement), false); }
Handle EditableTree::last_part(Handle statement) const { return outermost_part(cell(statement), true); }

Handle EditableTree::neighbour(Handle statement, bool later) const {
  const detail::Cells& cells = *cells_;
  for (CellId at = cell(statement); cells.parent(at) != none; at = cells.parent(at)) {
    const Cell& above = cells[cells.parent(at)];
    // Before the first part, this wraps round to beyond the last.
    const std::uint32_t place = later ? cells.place(at) + 1 : cells.place(at) - 1;
    if (place < above.parts.size()) {
      const CellId beside = above.parts[place];
      return cells[beside].is_group() ? outermost_part(beside, !later) : handle(beside);
    }
    if (!above.is_group()) break;
  }
  return {};
}

Handle EditableTree::next(Handle statement) const { return neighbour(statement, true); }
Handle EditableTree::previous(Handle statement) const { return neighbour(statement, false); }

EditableTree::Snapshot EditableTree::snapshot() const {
  detail::StatementCopy whole = detail::copy_statement(*cells_, detail::Cells::root);
  return {std::move(whole.tree), handles(whole.cells)};
}

}  // namespace nestflow
