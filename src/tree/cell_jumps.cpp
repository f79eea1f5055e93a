// Keeps up which cells the jumps leave and enter (Rosen §6).
#include <algorithm>
#include <utility>

#include "nestflow/tree/detail/cells.hpp"

namespace nestflow::detail {
namespace {

// Up to so many entered cells, walking through them after each edit is cheaper than keeping a graph.
constexpr std::uint32_t most_walked_cells = 12;

}  // namespace

Jump Cells::jump(CellId cell) const {
  const Slot target = details_[cell].target;
  if (target < first_exit) return target == thrown ? Jump::raise() : Jump::stop();
  return is_start(target) ? Jump::go_to(target) : Jump::leave(target);
}

Slot Cells::slot(CellId cell, Side side) {
  Slot& start = cells_[cell].start;
  if (start == nowhere) {
    if (free_slots_.empty()) {
      free_slots_.push_back(static_cast<Slot>(2 * targets_.size()));
      targets_.emplace_back();
    }
    start = free_slots_.back();
    free_slots_.pop_back();
    targets_[start / 2].cell = cell;
  }
  return side == Side::in ? start : start + 1;
}

void Cells::aim(CellId jump, Slot target) {
  const auto recount = [&](Slot slot, int change) {
    Target& aimed = targets_[slot / 2];
    if (is_start(slot)) aimed.gotos += static_cast<std::uint32_t>(change);
    std::uint8_t& flags = cells_[aimed.cell].flags;
    flags &= static_cast<std::uint8_t>(~(Cell::labelled | Cell::left));
    if (aimed.gotos != 0) flags |= Cell::labelled;
    if (aimed.gotos != aimed.jumps.size()) flags |= Cell::left;
    if (is_start(slot)) changed(aimed.cell);
  };
  if (const Slot old = std::exchange(details_[jump].target, target); old >= first_exit) {
    std::vector<CellId>& jumps = targets_[old / 2].jumps;
    details_[jumps.back()].place = details_[jump].place;
    jumps[details_[jump].place] = jumps.back();
    jumps.pop_back();
    recount(old, -1);
  }
  if (target >= first_exit) {
    std::vector<CellId>& jumps = targets_[target / 2].jumps;
    details_[jump].place = static_cast<std::uint32_t>(jumps.size());
    jumps.push_back(jump);
    recount(target, 1);
  }
  changed(jump);
}

// The part of `outer` that is or holds `inner`, or `none`.
CellId Cells::part_holding(CellId outer, CellId inner) const {
  while (inner != none && parents_[inner] != outer) inner = parents_[inner];
  return inner;
}

// Lists in `scratch_` the escapes of the parts, but for the gotos between them. Returns flags for those.
unsigned Cells::gather_escapes(CellId id, std::uint32_t& waiting_inside) {
  const Cell& cell = cells_[id];
  const bool labels_inside = waiting_inside != 0;
  unsigned flags = 0;
  for (std::uint32_t k = 0; k < cell.parts.size(); ++k) {
    for (const CellDetails::Escape escape : details_[cell.parts[k]].escapes) {
      if (escape.slot == thrown && cell.kind == Kind::try_catch && k == 0) continue;
      const CellId part =
          labels_inside && is_start(escape.slot) ? part_holding(id, cell_of(escape.slot)) : none;
      if (part == none) {
        scratch_.push_back(escape);
        continue;
      }
      waiting_inside -= escape.jumps;
      flags |= Cell::holds_jump;
      if (cell.kind == Kind::custom || place(part) <= k) flags |= Cell::needs_graph;
    }
  }
  return flags;
}

// Tells whether the parent must be looked at too.
bool Cells::refresh(CellId id) {
  Cell& cell = cells_[id];
  CellDetails& details = details_[id];
  unsigned flags = cell.flags & (Cell::exhaustive | Cell::labelled | Cell::left);
  std::uint32_t waiting_inside = 0;
  details.entered_cells = 0;
  for (const CellId part : cell.parts) {
    const Cell& inner = cells_[part];
    if (inner.has(Cell::awaited)) waiting_inside += details_[part].waiting;
    if (inner.is_group() && inner.has(Cell::holds_jump | Cell::groups_hold)) flags |= Cell::groups_hold;
    if (!inner.has(Cell::entered)) continue;
    details.entered_cells += 1 + details_[part].entered_cells;
    flags |= inner.flags & Cell::needs_graph;
  }

  scratch_.clear();
  if (details.target != nowhere) scratch_.push_back({details.target, 1});
  if (cell.kind == Kind::may_throw || (cell.kind == Kind::try_catch && !cell.has(Cell::exhaustive))) {
    scratch_.push_back({thrown, 1});
  }
  flags |= gather_escapes(id, waiting_inside);
  std::ranges::sort(scratch_, {}, &CellDetails::Escape::slot);
  std::uint32_t waiting_here = targets_[cell.start / 2].gotos;
  std::size_t kept = 0;
  for (const CellDetails::Escape escape : scratch_) {
    if (kept > 0 && scratch_[kept - 1].slot == escape.slot) {
      scratch_[kept - 1].jumps += escape.jumps;
    } else if (cell_of(escape.slot) != id) {
      scratch_[kept++] = escape;
    } else if (is_start(escape.slot)) {
      waiting_here -= escape.jumps;
      flags |= Cell::holds_jump | Cell::needs_graph;
    }
  }
  scratch_.resize(kept);

  const std::uint32_t waiting = waiting_here + waiting_inside;
  if (waiting != 0) flags |= Cell::awaited;
  if (waiting_inside != 0) flags |= Cell::entered;
  if ((waiting_inside != 0 && cell.kind != Kind::sequence && cell.kind != Kind::choice) ||
      (details.custom && !details.custom->op->has_expected_cover()) ||
      details.entered_cells > most_walked_cells) {
    flags |= Cell::needs_graph;
  }

  // Equal counts of waiting gotos may stand for other labels.
  if (flags == cell.flags && waiting == 0 && scratch_ == details.escapes) return false;
  cell.flags = static_cast<std::uint8_t>(flags);
  details.waiting = waiting;
  details.escapes = scratch_;
  touch(id);
  if (parents_[id] != none) touch(parents_[id]);
  return true;
}

void Cells::settle() {
  for (CellId cell : changed_) {
    if (cells_[cell].generation % 2 == 0) continue;
    while (cell != none && refresh(cell)) cell = parents_[cell];
  }
  changed_.clear();
}

}  // namespace nestflow::detail
