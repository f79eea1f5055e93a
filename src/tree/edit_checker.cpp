#include "tree/edit_checker.hpp"

#include <algorithm>
#include <unordered_set>

namespace nestflow::detail {
namespace {

constexpr const char* stray_leave = "a leave would stand outside the statement that it leaves";
constexpr const char* goto_into_try =
    "a goto would enter a try, pass between its parts, or aim at it from inside";
constexpr const char* goto_into_doomed = "a goto still aims into the statement";

}  // namespace

bool EditChecker::actions(const Tree& tree) {
  if (!require(tree.layout().entries.empty(), "an editable tree cannot have further entries")) return false;
  const auto optional = [&](Action given) { return given == none || action(given); };
  for (Statement s = 0; s < tree.size(); ++s) {
    if (!action(tree.action(s)) || !optional(tree.test(s)) || !optional(tree.step(s)) ||
        !std::ranges::all_of(tree.custom_actions(s), optional)) {
      return false;
    }
  }
  return true;
}

bool EditChecker::place(Place place) {
  const CellId anchor = place.anchor_.index;
  const bool inside = place.relation_ == Place::Relation::last_in;
  if (!valid(place.anchor_) ||
      !require(inside || anchor != Cells::root, "nothing can stand beside the root")) {
    return false;
  }
  if (place.wraps_) return action(place.wrapper_);
  const Kind around = cells_[inside ? anchor : cells_.parent(anchor)].kind;
  return require(around == Kind::sequence || around == Kind::choice,
                 "only a sequence or a choice takes more parts; wrap the statement first");
}

EditChecker::Position EditChecker::position(Place place) const {
  const CellId anchor = place.anchor_.index;
  return place.relation_ == Place::Relation::last_in ? Position{anchor, none} : position(anchor);
}

bool EditChecker::detachable(CellId cell) {
  if (!require(cell != Cells::root, "the root cannot be taken away")) return false;
  const Cell& parent = cells_[cells_.parent(cell)];
  const bool spare_arm =
      parent.kind == Kind::choice && (parent.parts.size() > 1 || !parent.has(Cell::exhaustive));
  return require(parent.kind == Kind::sequence || spare_arm, "its parent cannot do without this part");
}

bool EditChecker::replaceable(Handle old) {
  return valid(old) && require(old.index != Cells::root, "the root cannot be replaced") &&
         require(!cells_[old.index].has(Cell::entered), goto_into_doomed);
}

// The innermost part of a `try` that is or holds the cell, or `none`.
CellId EditChecker::try_part(CellId cell) const {
  for (; cell != Cells::root; cell = cells_.parent(cell)) {
    if (is_try(cells_[cells_.parent(cell)].kind)) return cell;
  }
  return none;
}

bool EditChecker::goes_to(Position jump, CellId label) {
  if (!cells_.has_try()) return true;
  const CellId scope = try_part(label);
  return require((scope == none || scope == jump.part || cells_.holds(scope, jump.parent)) &&
                     !(is_try(cells_[label].kind) && cells_.holds(label, jump.parent)),
                 goto_into_try);
}

bool EditChecker::target(JumpTarget target, Position jump, CellId doomed) {
  if (!valid(target.statement)) return false;
  const CellId to = target.statement.index;
  if (target.side != Side::in) {
    return require(target.side == Side::out && cells_.holds(to, jump.parent), stray_leave);
  }
  return require(to != Cells::root, "a goto cannot aim at the root") &&
         require(doomed == none || to == doomed || !cells_.holds(doomed, to),
                 "a goto would aim into the statement that is replaced") &&
         goes_to(jump, to);
}

bool EditChecker::fragment(const Tree& fragment, std::span<const JumpTarget> outer, Position at,
                           CellId doomed) {
  if (!actions(fragment) ||
      !require(outer.size() == fragment.layout().exits.size(), "each outer label needs one target")) {
    return false;
  }
  return std::ranges::all_of(outer, [&](JumpTarget to) {
    return target(to, at, doomed) &&
           require(to.statement.index != doomed || !is_try(fragment.kind(1)), goto_into_try);
  });
}

bool EditChecker::movable(CellId moved, Position to, CellId doomed) {
  for (const CellDetails::Escape& escape : cells_.details(moved).escapes) {
    const CellId aimed = cells_.cell_of(escape.slot);
    if (is_end(escape.slot)) {
      const bool inherited = aimed == doomed && cells_[moved].kind != Kind::jump;
      if (!require(inherited || cells_.holds(aimed, to.parent), stray_leave)) return false;
    } else if (is_start(escape.slot)) {
      if (!goes_to(to, aimed) || !require(aimed != doomed || !is_try(cells_[moved].kind), goto_into_try)) {
        return false;
      }
    }
  }
  return arrivals(moved, to, doomed) && (doomed == none || dies_alone(doomed, moved));
}

// In a part of a `try`, the gotos to a statement and into it must stand in that same part.
bool EditChecker::arrivals(CellId moved, Position to, CellId doomed) {
  if (!cells_.has_try() || !cells_[moved].has(Cell::awaited)) return true;
  const CellId scope = is_try(cells_[to.parent].kind) ? to.part : try_part(to.parent);
  if (scope == none) return true;
  const auto legal = [&](CellId jump) {
    return cells_.holds(moved, jump) || cells_.holds(scope, jump) ||
           (doomed != none && cells_.holds(doomed, jump));
  };
  return std::ranges::all_of(cells_.subtree(moved), [&](CellId cell) {
    return require(std::ranges::all_of(cells_.jumps_to(cell), legal), goto_into_try);
  });
}

// No jump that stays aims at a cell below `doomed` that goes.
bool EditChecker::dies_alone(CellId doomed, CellId survivor) {
  const std::vector<CellId> all = cells_.subtree(doomed, survivor);
  const auto inner = std::span(all).subspan(1);
  if (std::ranges::all_of(inner, [&](CellId cell) { return cells_.jumps_to(cell).empty(); })) return true;
  const std::unordered_set<CellId> dying(all.begin(), all.end());
  return std::ranges::all_of(inner, [&](CellId cell) {
    return require(
        std::ranges::all_of(cells_.jumps_to(cell), [&](CellId jump) { return dying.contains(jump); }),
        goto_into_doomed);
  });
}

}  // namespace nestflow::detail
