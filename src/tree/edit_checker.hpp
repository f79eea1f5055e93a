// What an edit must not do. Each check tells whether it passed, and if not leaves its reason.
#pragma once

#include <span>

#include "nestflow/tree/detail/cells.hpp"
#include "nestflow/tree/editable.hpp"

namespace nestflow::detail {

class EditChecker {
 public:
  // Where a statement will stand: under `parent`, and in the role of its present part `part`, if any.
  struct Position {
    CellId parent = none;
    CellId part = none;
  };

  explicit EditChecker(const Cells& cells) : cells_(cells) {}

  Refusal refusal() const { return refusal_; }

  bool require(bool allowed, const char* reason) {
    if (!allowed) refusal_ = {reason};
    return allowed;
  }
  bool valid(Handle statement) { return require(cells_.valid(statement), Cells::stale_handle); }
  bool action(Action action) {
    return require(action < idle_action, "an action of an editable tree must be below 2^31");
  }
  bool actions(const Tree& tree);

  bool place(Place place);
  // Whether a place that passed needs a new sequence.
  bool wraps(Place place) const {
    return place.wraps_ && cells_[cells_.parent(place.anchor_.index)].kind != Kind::sequence;
  }
  Position position(Place place) const;
  Position position(CellId cell) const { return {cells_.parent(cell), cell}; }

  bool detachable(CellId cell);
  bool replaceable(Handle old);
  // Below, `doomed` is the statement that is replaced, or `none`.
  bool target(JumpTarget target, Position jump, CellId doomed);
  bool fragment(const Tree& fragment, std::span<const JumpTarget> outer, Position at, CellId doomed);
  // The jumps out of a statement and into it stay legal.
  bool movable(CellId moved, Position to, CellId doomed);

 private:
  CellId try_part(CellId cell) const;
  bool goes_to(Position jump, CellId label);
  bool arrivals(CellId moved, Position to, CellId doomed);
  bool dies_alone(CellId doomed, CellId survivor);

  const Cells& cells_;
  Refusal refusal_;
};

}  // namespace nestflow::detail
