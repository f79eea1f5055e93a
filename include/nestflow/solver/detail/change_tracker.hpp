// Finds the statements whose facts have changed since it last looked.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <ranges>
#include <utility>
#include <vector>

#include "nestflow/tree/detail/cells.hpp"

namespace nestflow::detail {

// It goes down from the root, and passes over each cell that was not edited and gets the values that it got.
template <class Value, bool Forward>
class ChangeTracker final : public EditListener {
 public:
  using EditListener::EditListener;

  void touch(CellId cell) override {
    for (; cell != none; cell = cells().parent(cell)) {
      if (cell < seen_.size() && std::exchange(seen_[cell].touched, true)) return;
    }
  }
  void forget(CellId cell) override {
    if (cell < seen_.size()) seen_[cell] = {};
  }

  // `at(cell, side)` gives a point's value. In a cell that is `whole`, equal values round a part do not
  // prove equal values inside it. With `everywhere`, no cell is passed over.
  template <class At, class Whole>
  std::vector<Handle> changes(At at, Whole whole, bool everywhere) {
    everywhere |= std::exchange(busy_, true);
    seen_.resize(cells().capacity());
    ++round_;
    std::vector<Handle> found;
    // Each cell comes with whether its parts must be visited whatever their values.
    std::vector<std::pair<CellId, bool>> work{{Cells::root, everywhere}};
    while (!work.empty()) {
      auto [id, forced] = work.back();
      work.pop_back();
      const Cell& cell = cells()[id];
      bool descend = std::exchange(seen_[id].touched, false) || cell.has(Cell::entered);
      forced = forced || whole(cell);
      if (cell.is_group() && (forced || cell.has(Cell::entered))) {
        seen_[id].generation = 0;
      } else {
        descend |= look(id, at);
        if (seen_[id].unreported && !cell.is_group()) found.push_back(cells().handle(id));
      }
      if constexpr (!Forward) {
        // A `try` changes what the throws and jumps in it find.
        forced = forced || is_try(cell.kind);
        for (const CellDetails::Escape& escape : cells().details(id).escapes) {
          descend = descend || (escape.slot != thrown && look(cells().cell_of(escape.slot), at));
        }
      }
      if (!descend && !forced) continue;
      for (const CellId part : std::views::reverse(cell.parts)) work.emplace_back(part, forced);
    }
    for (const Handle statement : found) seen_[statement.index].unreported = false;
    busy_ = false;
    return found;
  }

 private:
  struct Seen {
    std::array<std::optional<Value>, 3> values;  // by side
    std::uint64_t round = 0;                     // in which it was last looked at
    std::uint32_t generation = 0;
    bool changed = false;  // in that round
    bool unreported = false;
    bool touched = true;  // it or something in it
  };

  // Tells whether the cell's values changed in this round.
  template <class At>
  bool look(CellId id, At& at) {
    Seen& seen = seen_[id];
    if (std::exchange(seen.round, round_) == round_) return seen.changed;
    const Cell& cell = cells()[id];
    seen.changed = std::exchange(seen.generation, cell.generation) != cell.generation;
    seen.unreported |= seen.changed;
    for (const Side side : {Side::in, Side::out, Side::test}) {
      if (cell.is_group() && side != (Forward ? Side::in : Side::out)) continue;
      std::optional<Value> value = at(id, side);
      std::optional<Value>& before = seen.values[static_cast<std::size_t>(side)];
      if (value == before) continue;
      before = std::move(value);
      seen.changed = seen.unreported = true;
    }
    return seen.changed;
  }

  std::vector<Seen> seen_;
  std::uint64_t round_ = 0;
  bool busy_ = false;  // at the start: the last call was cut short by an error
};

}  // namespace nestflow::detail
