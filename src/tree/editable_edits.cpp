// The edits. Each first checks everything that could go wrong, and only then changes the cells.
#include <atomic>

#include "nestflow/tree/detail/cells.hpp"
#include "nestflow/tree/editable.hpp"
#include "tree/edit_checker.hpp"

namespace nestflow {

using detail::Cell;
using detail::CellId;
using detail::Cells;
using detail::EditChecker;

namespace {

// `old` is detached by now, so the jumps that remain in it die with it.
void hand_over(Cells& cells, CellId old, CellId heir) {
  for (const CellId jump : std::vector(cells.jumps_to(old).begin(), cells.jumps_to(old).end())) {
    if (cells.holds(old, jump)) continue;
    cells.aim(jump, cells.slot(heir, detail::is_start(cells.details(jump).target) ? Side::in : Side::out));
  }
  cells.destroy(old);
  cells.settle();
}

CellId wrap_cell(Cells& cells, CellId cell, Action action) {
  const CellId sequence = cells.make(Kind::sequence, action);
  cells.substitute(cell, sequence);
  cells.attach(cell, sequence, 0);
  return sequence;
}

bool tests_its_action(Kind kind) { return kind == Kind::choice || kind == Kind::while_loop; }

std::uint32_t new_tree_identity() {
  static std::atomic<std::uint32_t> last;
  return ++last;
}

}  // namespace

struct EditableTree::Gap {
  CellId parent;
  std::uint32_t place;
};

EditableTree::EditableTree(const Tree& tree)
    : cells_(std::make_shared<Cells>(new_tree_identity())), originals_(tree.size()) {
  EditChecker check(*cells_);
  if (!check.actions(tree)) detail::fail(check.refusal().reason);
  if (!tree.layout().exits.empty()) detail::fail("an editable tree cannot have outer labels");
  cells_->copy(tree, 0, {});
}

EditableTree::Gap EditableTree::open_gap(Place place) {
  Cells& cells = *cells_;
  CellId anchor = place.anchor_.index;
  if (EditChecker(cells).wraps(place)) wrap_cell(cells, anchor, place.wrapper_);
  if (place.relation_ == Place::Relation::last_in) {
    if (cells[anchor].parts.empty()) return {anchor, 0};
    anchor = outermost_part(anchor, true).index;
  }
  return {cells.parent(anchor), cells.place(anchor) + (place.relation_ == Place::Relation::before ? 0U : 1U)};
}

std::vector<CellId> EditableTree::copy_in(const Tree& fragment, std::span<const JumpTarget> outer) {
  std::vector<detail::Slot> slots;
  slots.reserve(outer.size());
  for (const JumpTarget target : outer) slots.push_back(cells_->slot(target.statement.index, target.side));
  return cells_->copy(fragment, 1, slots);
}

Edited<Handle> EditableTree::try_insert(Place place, Action action) {
  EditChecker check(*cells_);
  if (!check.place(place) || !check.action(action)) return check.refusal();
  const Gap at = open_gap(place);
  const CellId made = cells_->make(Kind::simple, action);
  cells_->attach(made, at.parent, at.place);
  cells_->settle();
  return cells_->handle(made);
}

Edited<std::vector<Handle>> EditableTree::try_insert(Place place, const Tree& fragment,
                                                     std::span<const JumpTarget> outer) {
  EditChecker check(*cells_);
  if (!check.place(place) || !check.fragment(fragment, outer, check.position(place), none)) {
    return check.refusal();
  }
  const std::vector<CellId> made = copy_in(fragment, outer);
  for (Statement part = 1; part < fragment.size(); part = fragment.end(part)) {
    const Gap at = open_gap(place);
    cells_->attach(made[part], at.parent, at.place);
    place = Place::after(handle(made[part]));
  }
  cells_->settle();
  return handles(made);
}

Edited<Handle> EditableTree::replace_by_new(Handle old, Kind kind, Action action) {
  Cells& cells = *cells_;
  EditChecker check(cells);
  if (!check.replaceable(old) || !check.action(action)) return check.refusal();
  // Using the cell again leaves its gotos, and so every graph, as they are.
  if (kind == Kind::simple && cells[old.index].kind == Kind::simple && cells.renumber(old.index)) {
    cells.set_actions(old.index, action, {});
    return cells.handle(old.index);
  }
  const CellId made = cells.make(kind, action);
  cells.substitute(old.index, made);
  hand_over(cells, old.index, made);
  return cells.handle(made);
}

Edited<Handle> EditableTree::try_replace(Handle old, Action action) {
  return replace_by_new(old, Kind::simple, action);
}

Edited<Handle> EditableTree::try_clear(Handle old, Action nothing) {
  return replace_by_new(old, Kind::sequence, nothing);
}

Edited<std::vector<Handle>> EditableTree::try_replace(Handle old, const Tree& fragment,
                                                      std::span<const JumpTarget> outer) {
  EditChecker check(*cells_);
  const bool single = fragment.size() > 1 && fragment.end(1) == fragment.size();
  if (!check.replaceable(old) || !check.require(single, "the fragment must be one statement") ||
      !check.fragment(fragment, outer, check.position(old.index), old.index)) {
    return check.refusal();
  }
  const std::vector<CellId> made = copy_in(fragment, outer);
  cells_->substitute(old.index, made[1]);
  hand_over(*cells_, old.index, made[1]);
  return handles(made);
}

Edited<> EditableTree::try_replace(Handle old, Handle moved) {
  Cells& cells = *cells_;
  const CellId gone = old.index;
  const CellId heir = moved.index;
  EditChecker check(cells);
  if (!check.valid(old) || !check.valid(moved) ||
      !check.require(gone != Cells::root, "the root cannot be replaced") ||
      !check.require(!cells.holds(heir, gone), "a statement cannot move into itself") ||
      !(cells.holds(gone, heir) || check.detachable(heir)) ||
      !check.movable(heir, check.position(gone), gone)) {
    return check.refusal();
  }
  cells.detach(heir);
  cells.substitute(gone, heir);
  hand_over(cells, gone, heir);
  return {};
}

Edited<> EditableTree::try_remove(Handle statement) {
  Cells& cells = *cells_;
  EditChecker check(cells);
  if (!check.valid(statement) || !check.detachable(statement.index) ||
      !check.require(!cells[statement.index].has(Cell::awaited),
                     "a goto still aims at the statement or into it")) {
    return check.refusal();
  }
  cells.detach(statement.index);
  cells.destroy(statement.index);
  cells.settle();
  return {};
}

Edited<> EditableTree::try_move(Handle statement, Place place) {
  Cells& cells = *cells_;
  const CellId moved = statement.index;
  EditChecker check(cells);
  if (!check.valid(statement) || !check.place(place)) return check.refusal();
  const EditChecker::Position to = check.position(place);
  if (!check.require(!cells.holds(moved, to.parent), "a statement cannot move into itself")) {
    return check.refusal();
  }
  const bool only_part = to.parent == cells.parent(moved) && cells[to.parent].parts.size() == 1;
  if (place.anchor_ == statement || only_part) return {};
  if (!check.detachable(moved) || !check.movable(moved, to, none)) return check.refusal();
  cells.detach(moved);
  const Gap at = open_gap(place);
  cells.attach(moved, at.parent, at.place);
  cells.settle();
  return {};
}

Edited<Handle> EditableTree::try_wrap(Handle statement, Action action) {
  EditChecker check(*cells_);
  if (!check.valid(statement) ||
      !check.require(statement.index != Cells::root, "the root cannot be wrapped") || !check.action(action)) {
    return check.refusal();
  }
  const CellId sequence = wrap_cell(*cells_, statement.index, action);
  cells_->settle();
  return handle(sequence);
}

Edited<> EditableTree::try_retarget(Handle jump, JumpTarget target) {
  EditChecker check(*cells_);
  if (!check.valid(jump) || !check.require(kind(jump) == Kind::jump, "only a jump has a target") ||
      !check.target(target, check.position(jump.index), none)) {
    return check.refusal();
  }
  cells_->aim(jump.index, cells_->slot(target.statement.index, target.side));
  cells_->settle();
  return {};
}

Edited<> EditableTree::try_set_action(Handle statement, Action action) {
  EditChecker check(*cells_);
  if (!check.valid(statement) || !check.action(action)) return check.refusal();
  cells_->set_actions(statement.index, action, {tests_its_action(kind(statement)) ? action : none, none});
  return {};
}

Edited<> EditableTree::try_set_test(Handle statement, Action test) {
  EditChecker check(*cells_);
  if (!check.valid(statement) || !check.require(this->test(statement) != none, "the statement has no test") ||
      !check.action(test)) {
    return check.refusal();
  }
  const Action first = tests_its_action(kind(statement)) ? test : action(statement);
  cells_->set_actions(statement.index, first, {test, step(statement)});
  return {};
}

Edited<> EditableTree::try_set_step(Handle statement, Action step) {
  EditChecker check(*cells_);
  if (!check.valid(statement) || !check.require(kind(statement) == Kind::for_loop, "only a for has a step") ||
      !check.action(step)) {
    return check.refusal();
  }
  cells_->set_actions(statement.index, action(statement), {test(statement), step});
  return {};
}

Edited<> EditableTree::try_set_exhaustive(Handle choice, bool exhaustive) {
  EditChecker check(*cells_);
  if (!check.valid(choice) ||
      !check.require(kind(choice) == Kind::choice || kind(choice) == Kind::try_catch,
                     "only a choice or a try_catch can be exhaustive") ||
      !check.require(!exhaustive || !(*cells_)[choice.index].parts.empty(),
                     "an exhaustive choice needs a part")) {
    return check.refusal();
  }
  cells_->set_exhaustive(choice.index, exhaustive);
  cells_->settle();
  return {};
}

}  // namespace nestflow
