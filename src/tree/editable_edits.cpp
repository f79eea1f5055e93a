// The edits. Each first checks everything that could go wrong, and only then changes the cells.
#include <algorithm>
#include <atomic>
#include <unordered_set>

#include "nestflow/tree/detail/cells.hpp"
#include "nestflow/tree/editable.hpp"

namespace nestflow {

using detail::Cell;
using detail::CellId;
using detail::Cells;
using detail::Target;

namespace {

void require_edit(bool allowed, const char* reason) {
  if (!allowed) detail::fail(reason);
}

Action checked_action(Action action) {
  require_edit(action < detail::idle_action, "an action of an editable tree must be below 2^31");
  return action;
}

void check_actions(const Tree& tree) {
  require_edit(tree.layout().entries.empty(), "an editable tree cannot have further entries");
  for (Statement s = 0; s < tree.size(); ++s) {
    checked_action(tree.action(s));
    if (tree.test(s) != none) checked_action(tree.test(s));
    if (tree.step(s) != none) checked_action(tree.step(s));
    std::ranges::for_each(tree.custom_actions(s), checked_action);
  }
}

void check_detachable(const Cells& cells, CellId cell) {
  require_edit(cell != Cells::root, "the root cannot be taken away");
  const Cell& parent = cells[cells.parent(cell)];
  const bool spare_arm =
      parent.kind == Kind::choice && (parent.parts.size() > 1 || !parent.has(Cell::exhaustive));
  require_edit(parent.kind == Kind::sequence || spare_arm, "its parent cannot do without this part");
}

void check_leaves(const Cells& cells, CellId cell, CellId new_parent, CellId except = none) {
  for (const auto& escape : cells.details(cell).escapes) {
    const CellId left = detail::cell_of(escape.target);
    require_edit(detail::is_start(escape.target) || left == except || cells.holds(left, new_parent),
                 "a leave would stand outside the statement that it leaves");
  }
}

void check_replaceable(const Cells& cells, CellId old) {
  require_edit(old != Cells::root, "the root cannot be replaced");
  require_edit(!cells[old].has(Cell::entered), "a goto still aims into the statement");
}

// `old` is detached by now, so the jumps that remain in it die with it.
void hand_over(Cells& cells, CellId old, CellId heir) {
  for (const CellId jump :
       cells[old].has(Cell::aimed_at) ? cells.details(old).jumps : std::vector<CellId>()) {
    if (cells.holds(old, jump)) continue;
    cells.aim(jump,
              detail::is_start(cells.details(jump).target) ? detail::start_of(heir) : detail::end_of(heir));
  }
  cells.destroy(old);
  cells.settle();
}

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
  check_actions(tree);
  require_edit(tree.layout().exits.empty(), "an editable tree cannot have outer labels");
  cells_->copy(tree, 0, {});
}

EditableTree::Gap EditableTree::gap(Place place) const {
  const Cells& cells = *cells_;
  CellId anchor = cell(place.anchor_);
  const bool inside = place.relation_ == Place::Relation::last_in;
  require_edit(inside || anchor != Cells::root, "nothing can stand beside the root");
  const Kind around = cells[inside ? anchor : cells.parent(anchor)].kind;
  require_edit(around == Kind::sequence || around == Kind::choice,
               "only a sequence or a choice takes more parts; wrap the statement first");
  if (inside) {
    if (cells[anchor].parts.empty()) return {anchor, 0};
    anchor = last_part(place.anchor_).index;
  }
  return {cells.parent(anchor), cells.place(anchor) + (place.relation_ == Place::Relation::before ? 0U : 1U)};
}

// For a jump that will stand under `parent`, once `doomed` is replaced.
Target EditableTree::checked_target(JumpTarget target, CellId parent, CellId doomed) const {
  const CellId to = cell(target.statement);
  if (target.side != Side::in) {
    require_edit(target.side == Side::out && cells_->holds(to, parent),
                 "a leave would stand outside the statement that it leaves");
    return detail::end_of(to);
  }
  require_edit(to != Cells::root, "a goto cannot aim at the root");
  require_edit(doomed == none || to == doomed || !cells_->holds(doomed, to),
               "a goto would aim into the statement that is replaced");
  return detail::start_of(to);
}

std::vector<Target> EditableTree::checked_targets(const Tree& fragment, std::span<const JumpTarget> outer,
                                                  CellId parent, CellId doomed) const {
  check_actions(fragment);
  require_edit(outer.size() == fragment.layout().exits.size(), "each outer label needs one target");
  std::vector<Target> targets;
  for (const JumpTarget target : outer) targets.push_back(checked_target(target, parent, doomed));
  return targets;
}

Handle EditableTree::insert(Place place, Action action) {
  const Gap at = gap(place);
  const CellId made = cells_->make(Kind::simple, checked_action(action));
  cells_->attach(made, at.parent, at.place);
  cells_->settle();
  return handle(made);
}

std::vector<Handle> EditableTree::insert(Place place, const Tree& fragment,
                                         std::span<const JumpTarget> outer) {
  Gap at = gap(place);
  const std::vector<CellId> made =
      cells_->copy(fragment, 1, checked_targets(fragment, outer, at.parent, none));
  for (Statement part = 1; part < fragment.size(); part = fragment.end(part)) {
    cells_->attach(made[part], at.parent, at.place);
    at = gap(Place::after(handle(made[part])));
  }
  cells_->settle();
  return handles(made);
}

Handle EditableTree::replace(Handle old, Action action) {
  check_replaceable(*cells_, cell(old));
  const CellId made = cells_->make(Kind::simple, checked_action(action));
  cells_->substitute(old.index, made);
  hand_over(*cells_, old.index, made);
  return handle(made);
}

std::vector<Handle> EditableTree::replace(Handle old, const Tree& fragment,
                                          std::span<const JumpTarget> outer) {
  check_replaceable(*cells_, cell(old));
  require_edit(fragment.size() > 1 && fragment.end(1) == fragment.size(),
               "the fragment must be one statement");
  const std::vector<CellId> made =
      cells_->copy(fragment, 1, checked_targets(fragment, outer, cells_->parent(old.index), old.index));
  cells_->substitute(old.index, made[1]);
  hand_over(*cells_, old.index, made[1]);
  return handles(made);
}

void EditableTree::replace(Handle old, Handle moved) {
  Cells& cells = *cells_;
  const CellId gone = cell(old);
  const CellId heir = cell(moved);
  require_edit(gone != Cells::root, "the root cannot be replaced");
  require_edit(!cells.holds(heir, gone), "a statement cannot move into itself");
  const bool from_inside = cells.holds(gone, heir);
  if (!from_inside) check_detachable(cells, heir);
  check_leaves(cells, heir, cells.parent(gone), cells[heir].kind == Kind::jump ? none : gone);
  const std::vector<CellId> doomed = cells.subtree(gone, heir);
  if (std::ranges::any_of(doomed, [&](CellId id) { return id != gone && cells[id].has(Cell::aimed_at); })) {
    const std::unordered_set<CellId> dying(doomed.begin(), doomed.end());
    for (const CellId id : std::span(doomed).subspan(1)) {
      require_edit(
          std::ranges::all_of(cells.details(id).jumps, [&](CellId jump) { return dying.contains(jump); }),
          "a goto still aims into the statement");
    }
  }
  cells.detach(heir);
  cells.substitute(gone, heir);
  hand_over(cells, gone, heir);
}

void EditableTree::remove(Handle statement) {
  check_detachable(*cells_, cell(statement));
  require_edit((*cells_)[statement.index].is_plain() || cells_->details(statement.index).waiting == 0,
               "a goto still aims at the statement or into it");
  cells_->detach(statement.index);
  cells_->destroy(statement.index);
  cells_->settle();
}

void EditableTree::move(Handle statement, Place place) {
  const CellId moved = cell(statement);
  const Gap at = gap(place);
  require_edit(!cells_->holds(moved, at.parent), "a statement cannot move into itself");
  const bool only_part = cells_->place(moved) == 0 && (*cells_)[at.parent].parts.size() == 1;
  if (place.anchor_ == statement || (only_part && at.parent == cells_->parent(moved))) return;
  check_detachable(*cells_, moved);
  check_leaves(*cells_, moved, at.parent);
  cells_->detach(moved);
  // Detaching may have regrouped the parts there.
  const Gap now = gap(place);
  cells_->attach(moved, now.parent, now.place);
  cells_->settle();
}

Handle EditableTree::wrap(Handle statement, Action action) {
  require_edit(cell(statement) != Cells::root, "the root cannot be wrapped");
  const CellId sequence = cells_->make(Kind::sequence, checked_action(action));
  cells_->substitute(statement.index, sequence);
  cells_->attach(statement.index, sequence, 0);
  cells_->settle();
  return handle(sequence);
}

void EditableTree::retarget(Handle jump, JumpTarget target) {
  require_edit(kind(jump) == Kind::jump, "only a jump has a target");
  cells_->aim(jump.index, checked_target(target, cells_->parent(jump.index), none));
  cells_->settle();
}

void EditableTree::set_action(Handle statement, Action action) {
  const bool is_test = kind(statement) == Kind::choice || kind(statement) == Kind::while_loop;
  const detail::Loop loop = cells_->details(statement.index).loop;
  cells_->set_actions(statement.index, checked_action(action), is_test ? detail::Loop{action, none} : loop);
}

void EditableTree::set_test(Handle statement, Action test) {
  require_edit(this->test(statement) != none, "the statement has no test");
  if (kind(statement) == Kind::choice || kind(statement) == Kind::while_loop)
    return set_action(statement, test);
  cells_->set_actions(statement.index, action(statement), {checked_action(test), step(statement)});
}

void EditableTree::set_step(Handle statement, Action step) {
  require_edit(kind(statement) == Kind::for_loop, "only a for has a step");
  cells_->set_actions(statement.index, action(statement), {test(statement), checked_action(step)});
}

void EditableTree::set_exhaustive(Handle choice, bool exhaustive) {
  require_edit(kind(choice) == Kind::choice, "only a choice can be exhaustive");
  require_edit(!exhaustive || !(*cells_)[choice.index].parts.empty(), "an exhaustive choice needs a part");
  cells_->set_flag(choice.index, Cell::exhaustive, exhaustive);
}

}  // namespace nestflow
