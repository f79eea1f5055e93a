// The induced graph of a region of an editable tree (Rosen §6).
#pragma once

#include <boost/container/small_vector.hpp>
#include <cstdint>
#include <ranges>
#include <utility>
#include <vector>

#include "nestflow/solver/detail/walk.hpp"
#include "nestflow/tree/detail/cell_view.hpp"

namespace nestflow::detail {

// A region is a closed cell with the statements in it that gotos enter. The nodes are their own points, and
// the labels of their other parts. An arc stands for all the parts of a sequence from one label to the next,
// and finds them when asked. So adding or removing a simple statement leaves the graph as it is.
class RegionGraph {
 public:
  // The terminals come first: these, and then one for each further exit.
  static constexpr std::uint32_t source = 0;
  static constexpr std::uint32_t sink = 1;

  // The closed cells on an arc.
  enum class Run : std::uint8_t { empty, only_anchor, from_first_part, from_anchor, after_anchor };
  // Along it control performs `action`, takes `arm` of `test`, and runs its cells.
  struct Arc {
    std::uint32_t from, to;
    Site action;
    Action test = none;
    std::uint32_t arm = 0;
    Run run = Run::empty;
    CellId anchor = none;
  };
  using CellList = boost::container::small_vector<CellId, 32>;

  RegionGraph(const Cells& cells, CellId root);

  std::uint32_t nodes() const { return nodes_; }
  std::uint32_t terminals() const { return first_exit_node + static_cast<std::uint32_t>(exits_.size()); }
  // In source order.
  const std::vector<Arc>& arcs() const { return arcs_; }
  void list_cells(const Arc& arc, CellList& cells) const;

  // The slot of a terminal after the sink. The first is `nowhere`.
  static constexpr std::uint32_t first_exit_node = 2;
  Slot exit_slot(std::uint32_t terminal) const { return exits_[terminal - first_exit_node]; }
  // Each slot that a jump in the region can aim at, with its node.
  const std::vector<std::pair<Slot, std::uint32_t>>& slots() const { return slots_; }

  // These give `none` for what the graph lacks.
  std::uint32_t node_of(Slot slot) const;
  // A point of the root or of an entered statement.
  std::uint32_t node_of(CellId statement, Side side) const;
  // The arc that holds a closed part of one of those or of their groups.
  std::uint32_t arc_of(CellId part) const;
  // The arc that passes just before the part at `place`.
  std::uint32_t arc_at_gap(CellId sequence, std::uint32_t place) const;

 private:
  struct Member {
    CellId cell;
    std::uint32_t points = none;  // the first of its own, unless it is closed
    std::uint32_t first = none;   // the arc that starts with it, or with its first part
    std::uint32_t after = none;   // the arc that starts at its end
  };

  std::uint32_t add_nodes(std::uint32_t count) { return std::exchange(nodes_, nodes_ + count); }
  std::uint32_t last_arc() const { return static_cast<std::uint32_t>(arcs_.size() - 1); }
  std::size_t expand(CellId statement, StackLimit& stack);
  void add_parts(CellId cell, CellId owner, StackLimit& stack);
  void add_part(CellId part, CellId owner, Run run, StackLimit& stack);
  Member member(CellId cell) const;

  const Cells* cells_;
  CellId root_;
  std::uint32_t nodes_ = 0;
  std::vector<Arc> arcs_;
  std::vector<Slot> exits_;
  std::vector<std::pair<Slot, std::uint32_t>> slots_;  // sorted
  std::vector<Member> members_;                        // sorted by cell
};

// Takes `x` along an arc, in the direction of the sweep.
template <bool Report, class Sweep, class X>
void walk_arc(Sweep& sweep, const RegionGraph& graph, const RegionGraph::Arc& arc, X& x) {
  RegionGraph::CellList cells;
  graph.list_cells(arc, cells);
  if constexpr (!Sweep::forward) {
    for (const CellId cell : std::views::reverse(cells)) Walk<Sweep, Report>::statement(sweep, cell, x);
  }
  if (Sweep::forward && arc.action != none) sweep.act(arc.action, x);
  if (arc.test != none) sweep.guard(arc.test, arc.arm, x);
  if (!Sweep::forward && arc.action != none) sweep.act(arc.action, x);
  if constexpr (Sweep::forward) {
    for (const CellId cell : cells) Walk<Sweep, Report>::statement(sweep, cell, x);
  }
}

// For a sweep that intercepts a statement: serves the gotos to it, round `pass()`.
template <class Sweep, class X, class Pass>
void with_label(Sweep& sweep, CellId s, X& x, Pass pass) {
  const Slot label = sweep.tree.label(s);
  if (Sweep::forward && label != none) {
    X jumped = sweep.slots.take(label);
    sweep.meet(x, jumped);
  }
  pass();
  if (!Sweep::forward && label != none) sweep.slots[label] = x;
}

}  // namespace nestflow::detail
