// How an editable tree is stored.
#pragma once

#include <boost/container/small_vector.hpp>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "nestflow/tree/handle.hpp"
#include "nestflow/tree/tree.hpp"

namespace nestflow::detail {

using CellId = std::uint32_t;

// After `nowhere` and `thrown`, slots come in pairs: the start and the end of a cell that jumps aim at.
constexpr bool is_start(Slot slot) { return slot >= first_exit && slot % 2 == 0; }
constexpr bool is_end(Slot slot) { return slot >= first_exit && slot % 2 == 1; }

// The action of a group, which does nothing. A client's actions lie below it.
inline constexpr Action idle_action = Action{1} << 31;

// A statement, or a group: a run of a sequence's parts, which behaves as a sequence with no action. The
// groups of a sequence form a B-tree, so that its partial products are balanced.
//
// A cell that no goto enters is *closed*. Only a closed cell has a summary.
struct Cell {
  static constexpr std::size_t most_parts = 8;
  static constexpr std::size_t fewest_parts = 3;

  enum Flag : std::uint8_t {
    exhaustive = 1,
    labelled = 2,      // a goto aims at it
    left = 4,          // a leave aims at it
    entered = 8,       // a goto from outside aims inside it
    awaited = 16,      // a goto from outside aims at it or inside it
    holds_jump = 32,   // the smallest cell that holds some goto and its label
    groups_hold = 64,  // one of its groups does
    // With the cells in it that gotos enter, it has cycles, or is too large to walk after each edit.
    needs_graph = 128
  };

  Action action = idle_action;
  std::uint32_t generation = 0;  // odd while it is in the tree
  Slot start = nowhere;          // its pair of slots, once a jump has aimed at it
  Kind kind = Kind::simple;
  std::uint8_t flags = 0;
  boost::container::small_vector<CellId, most_parts> parts;

  bool has(unsigned flag) const { return (flags & flag) != 0; }
  bool is_group() const { return action == idle_action; }
  // It adds nothing to the details of the cells above it, and its own are as new.
  bool is_plain() const { return kind == Kind::simple && start == nowhere; }
  // It has no parts, and is no cycle by itself.
  bool is_leaf() const {
    return (kind == Kind::simple || kind == Kind::jump || kind == Kind::may_throw) && !has(needs_graph);
  }
  bool is_region_root() const { return (flags & (needs_graph | entered)) == needs_graph; }
  // As a `TreeModel` gives them.
  JumpLabel goto_label() const { return has(labelled) ? start : no_label; }
  JumpLabel leave_label() const { return has(left) ? start + 1 : no_label; }
};

// What few cells need, kept apart so that a query reads less memory.
struct CellDetails {
  struct Escape {
    Slot slot;
    std::uint32_t jumps;
    bool operator==(const Escape&) const = default;
  };
  struct Custom {
    std::shared_ptr<const Operator> op;
    std::vector<Action> actions;
  };

  Loop loop;
  Slot target = nowhere;
  std::uint32_t place = 0;          // of a jump, among the jumps to its target
  std::uint32_t waiting = 0;        // gotos from outside that aim at it or inside it
  std::uint32_t entered_cells = 0;  // below it, without passing a closed one
  std::vector<Escape> escapes;      // the jumps and throws in it that aim outside it, by slot
  std::unique_ptr<Custom> custom;
};

class Cells;

// Is told of each edit while it lives, and works later. It keeps the cells alive.
class EditListener {
 public:
  explicit EditListener(std::shared_ptr<Cells> cells);
  EditListener(const EditListener&) = delete;
  EditListener& operator=(const EditListener&) = delete;
  virtual ~EditListener();

  // The cell is new, or its own actions, parts or jumps changed.
  virtual void touch(CellId cell) = 0;
  // A sequence or a group gained or lost a simple statement, and no jump is affected. The change lies just
  // before the part at `place`.
  virtual void touch_gap(CellId sequence, std::uint32_t /*place*/) { touch(sequence); }
  // The cell is gone, and its number may be used again.
  virtual void forget(CellId cell) = 0;

  const Cells& cells() const { return *cells_; }

 private:
  std::shared_ptr<Cells> cells_;
};

// The structure and its invariants. It checks nothing: `EditableTree` refuses a bad edit beforehand.
class Cells {
 public:
  static constexpr CellId root = 0;

  explicit Cells(std::uint32_t identity) : identity_(identity) {}

  Handle handle(CellId cell) const {
    return cell == none ? Handle{} : Handle{cell, cells_[cell].generation, identity_};
  }
  bool valid(Handle statement) const {
    return statement.index < capacity() && statement == handle(statement.index) &&
           !cells_[statement.index].is_group();
  }
  static constexpr const char* stale_handle = "the handle is stale, or belongs to another tree";
  CellId checked(Handle statement) const {
    if (!valid(statement)) fail(stale_handle);
    return statement.index;
  }

  const Cell& operator[](CellId cell) const { return cells_[cell]; }
  CellId parent(CellId cell) const { return parents_[cell]; }
  const CellDetails& details(CellId cell) const { return details_[cell]; }
  std::uint32_t capacity() const { return static_cast<std::uint32_t>(parents_.size()); }
  std::uint32_t statements() const { return statements_; }
  // Grows with each edit.
  std::uint64_t version() const { return version_; }
  bool has_try() const { return catches_ + finallys_ != 0; }
  bool has_finally() const { return finallys_ != 0; }

  // The cell whose start or end a slot is; `none` for `nowhere` and `thrown`.
  CellId cell_of(Slot slot) const { return targets_[slot / 2].cell; }
  // The gotos and leaves that aim at a cell.
  std::span<const CellId> jumps_to(CellId cell) const { return targets_[cells_[cell].start / 2].jumps; }
  Jump jump(CellId cell) const;

  // The cell itself if it is closed, or else the nearest closed one round it.
  CellId closed(CellId cell) const {
    while (cell != none && cells_[cell].has(Cell::entered)) cell = parents_[cell];
    return cell;
  }
  // O(depth).
  bool holds(CellId outer, CellId inner) const;
  // The place of a cell among its parent's parts.
  std::uint32_t place(CellId cell) const {
    const auto& parts = cells_[parents_[cell]].parts;
    std::uint32_t k = 0;
    while (parts[k] != cell) ++k;
    return k;
  }
  // The statement that a cell is, or is a group of.
  CellId owner(CellId cell) const;
  // The cell and all below it, parents first, leaving out `except` and all below that.
  std::vector<CellId> subtree(CellId top, CellId except = none) const;
  // The parts that a client sees: those of the groups, and no group.
  template <class Visit>
  void for_each_statement_in(CellId cell, Visit& visit) const {
    for (const CellId part : cells_[cell].parts) {
      cells_[part].is_group() ? for_each_statement_in(part, visit) : static_cast<void>(visit(part));
    }
  }
  // Calls `visit(Action)` for the cell's own actions. One may come twice.
  template <class Visit>
  void for_each_action(CellId cell, Visit visit) const;
  // Fails unless all actions lie below `count`.
  void require_actions_below(std::size_t count) const {
    if (greatest_action_ >= count) find_greatest_action(count);
  }

  // In a tree too large for the cache, starts fetching the cells above one, their parts, and the rows that a
  // table has for those. At a million statements, an edit and a query of `live` take 40% less time.
  template <class Row>
  void prefetch_above(CellId cell, std::size_t levels, const std::vector<Row>& table) const;

  // An edit calls these, then `settle`.
  CellId make(Kind kind, Action action);
  // Copies the statements of a tree from `first` on, leaving the outermost ones detached, and returns
  // each statement's cell. Its outer labels stand for `outer`.
  std::vector<CellId> copy(const Tree& tree, Statement first, std::span<const Slot> outer);
  void attach(CellId cell, CellId parent, std::uint32_t place);
  void detach(CellId cell);
  // Puts a detached cell where `old` stands, which detaches `old`.
  void substitute(CellId old, CellId cell);
  // Makes a simple statement a new one, which keeps its place and its gotos. False if it has had too many.
  bool renumber(CellId cell);
  // Frees a detached cell and all below it.
  void destroy(CellId top);
  // The slot of a cell's start (`Side::in`) or end.
  Slot slot(CellId cell, Side side);
  void aim(CellId jump, Slot target);
  void set_actions(CellId cell, Action action, Loop loop);
  void set_exhaustive(CellId cell, bool on);
  // Works out the jumps' bookkeeping from each changed cell up to where it stays the same.
  void settle();

 private:
  friend class EditListener;

  struct Target {
    CellId cell = none;
    std::uint32_t gotos = 0;  // among `jumps`
    std::vector<CellId> jumps;
  };

  void changed(CellId cell);
  void touch(CellId cell);
  void changed_parts(CellId parent, std::uint32_t place, bool plain);
  void release(CellId cell);
  void adopt(CellId parent, std::span<const CellId> parts);
  void balance(CellId cell);
  void split(CellId cell);
  void note_actions(CellId cell);
  void find_greatest_action(std::size_t count) const;
  CellId part_holding(CellId outer, CellId inner) const;
  unsigned gather_escapes(CellId cell, std::uint32_t& waiting_inside);
  bool refresh(CellId cell);

  std::vector<Cell> cells_;
  // Apart from the cells, so that a whole path is known before any of them is read.
  std::vector<CellId> parents_;
  std::vector<CellDetails> details_;
  std::vector<Target> targets_ = std::vector<Target>(1);  // by pair of slots
  std::vector<CellId> free_;
  std::vector<Slot> free_slots_;
  std::vector<CellId> changed_;
  std::vector<CellDetails::Escape> scratch_;
  std::vector<EditListener*> listeners_;
  std::uint64_t version_ = 0;
  std::uint32_t statements_ = 0, catches_ = 0, finallys_ = 0;
  mutable Action greatest_action_ = 0;  // after a removal it may be too great
  std::uint32_t identity_;
};

template <class Row>
void Cells::prefetch_above(CellId cell, std::size_t levels, const std::vector<Row>& table) const {
  constexpr std::uint32_t cached_cells = 1U << 15;
  if (capacity() < cached_cells) return;
  boost::container::small_vector<CellId, 32> path;
  for (; cell != none && path.size() < levels; cell = parents_[cell]) {
    __builtin_prefetch(&cells_[cell]);
    __builtin_prefetch(&cells_[cell] + 1);
    path.push_back(cell);
  }
  for (const CellId above : path) {
    const auto& parts = cells_[above].parts;
    if (has_test_point(cells_[above].kind)) __builtin_prefetch(&details_[above]);
    for (std::size_t k = 0; k < parts.size() && k < Cell::most_parts; ++k) {
      __builtin_prefetch(&cells_[parts[k]].flags);
      __builtin_prefetch(&table[parts[k]]);
    }
  }
}

template <class Visit>
void Cells::for_each_action(CellId cell, Visit visit) const {
  if (cells_[cell].is_group()) return;
  visit(cells_[cell].action);
  if (!has_test_point(cells_[cell].kind) && cells_[cell].kind != Kind::custom) return;
  const CellDetails& more = details_[cell];
  for (const Action action : {more.loop.test, more.loop.step}) {
    if (action != none) visit(action);
  }
  for (const Action action : more.custom ? more.custom->actions : std::span<const Action>()) {
    if (action != none) visit(action);
  }
}

}  // namespace nestflow::detail
