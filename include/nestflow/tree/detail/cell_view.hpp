// The cells of an editable tree as the walk reads them. `LayoutView` says what the members mean.
#pragma once

#include <cstdint>
#include <vector>

#include "nestflow/tree/detail/cells.hpp"

namespace nestflow::detail {

// An action where it stands. Most analyses care only for the action.
struct Site {
  CellId cell;
  Action action;
  // False where a goto into the statement can lead to it without the statement having begun.
  bool begun = true;

  operator Action() const { return action; }
};

class CellView {
 public:
  using Ref = CellId;
  static constexpr bool counted = true;
  static constexpr bool shadows = false;
  // The incremental solvers take a region by its graph, before they come to walk it.
  static constexpr bool has_regions = false;

  explicit CellView(const Cells& cells) : cells_(&cells) {}

  const Cell& operator[](CellId s) const { return (*cells_)[s]; }

  Kind kind(CellId s) const { return (*this)[s].kind; }
  bool plain(CellId s) const { return kind(s) == Kind::simple && !(*this)[s].has(Cell::labelled); }
  Site action(CellId s) const { return {s, (*this)[s].action}; }
  Site test(CellId s) const {
    return kind(s) == Kind::while_loop ? action(s) : Site{s, cells_->details(s).loop.test};
  }
  Site step(CellId s) const { return {s, cells_->details(s).loop.step}; }
  bool exhaustive(CellId s) const { return (*this)[s].has(Cell::exhaustive); }
  const Operator& custom_operator(CellId s) const { return *cells_->details(s).custom->op; }
  Site custom_action(CellId s, std::uint32_t k) const { return {s, cells_->details(s).custom->actions[k]}; }

  template <bool Forward, class Visit>
  void parts(CellId s, Visit visit) const {
    const auto& all = (*this)[s].parts;
    const CellId* const first = all.data();
    const std::size_t count = all.size();
    for (std::size_t k = 0; k < count; ++k) visit(first[Forward ? k : count - 1 - k]);
  }
  CellId first_part(CellId s) const { return (*this)[s].parts.empty() ? none : (*this)[s].parts.front(); }
  CellId body(CellId s) const { return (*this)[s].parts.empty() ? none : (*this)[s].parts.back(); }

  Slot label(CellId s) const { return (*this)[s].has(Cell::labelled) ? (*this)[s].start : none; }
  Slot leaving(CellId s) const { return (*this)[s].has(Cell::left) ? (*this)[s].start + 1 : none; }
  Slot target(CellId jump) const { return cells_->details(jump).target; }
  std::vector<Slot> exits(CellId s) const {
    std::vector<Slot> slots;
    slots.reserve(cells_->details(s).escapes.size());
    for (const CellDetails::Escape& escape : cells_->details(s).escapes) slots.push_back(escape.slot);
    return slots;
  }

  bool entered(CellId s) const { return (*this)[s].has(Cell::entered); }
  static bool into_region(CellId /*jump*/) { return false; }
  static Point point(CellId s, Side side) { return {s, side}; }

 private:
  const Cells* cells_;
};

}  // namespace nestflow::detail
