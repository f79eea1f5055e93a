// How an editable tree is stored.
#pragma once

#include <boost/container/small_vector.hpp>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "nestflow/algebra/detail/prefetch.hpp"
#include "nestflow/tree/detail/large_vector.hpp"
#include "nestflow/tree/handle.hpp"
#include "nestflow/tree/tree.hpp"

namespace nestflow::detail {

using CellId = std::uint32_t;

// Where a jump goes: the start or the end of a cell, or nowhere.
using Target = std::uint32_t;
inline constexpr Target no_target = none;
constexpr Target start_of(CellId cell) { return 2 * cell; }
constexpr Target end_of(CellId cell) { return (2 * cell) + 1; }
constexpr CellId cell_of(Target target) { return target / 2; }
constexpr bool is_start(Target target) { return target % 2 == 0; }

// Actions from here up are the library's own. The first does nothing.
inline constexpr Action idle_action = Action{1} << 31;

// A statement, or a group: a run of a sequence's parts, which behaves as a sequence with no action. The
// groups of a sequence form a B-tree, so that its partial products are balanced.
struct Cell {
  static constexpr std::size_t most_parts = 8;
  static constexpr std::size_t fewest_parts = 3;

  enum Flag : std::uint8_t {
    exhaustive = 1,
    aimed_at = 2,      // by any jump
    entered = 4,       // a goto from outside aims inside it
    holds_jump = 8,    // the smallest cell that holds some goto and its label
    groups_hold = 16,  // one of its groups does
    once_aimed_at = 32
  };

  Action action = idle_action;
  std::uint32_t generation = 0;  // odd while it is in the tree
  Kind kind = Kind::simple;
  std::uint8_t flags = 0;
  boost::container::small_vector<CellId, most_parts> parts;

  bool has(unsigned flag) const { return (flags & flag) != 0; }
  bool is_group() const { return action == idle_action; }
  // It adds nothing to the details of the cells above it, and its own are as new.
  bool is_plain() const { return kind == Kind::simple && !has(once_aimed_at); }
  bool is_loop() const { return kind >= Kind::while_loop && kind <= Kind::endless_loop; }
};

// What few cells need, kept apart so that a query reads less memory.
struct CellDetails {
  struct Escape {
    Target target;
    std::uint32_t jumps;
    bool operator==(const Escape&) const = default;
  };
  struct Custom {
    std::shared_ptr<const Operator> op;
    std::vector<Action> actions;
  };

  Loop loop;
  Target target = no_target;
  std::uint32_t place = 0;      // of a jump, in its target's `jumps`
  std::uint32_t gotos = 0;      // among `jumps`
  std::uint32_t waiting = 0;    // gotos from outside that aim at it or inside it
  std::uint32_t height = 1;     // in cells; after a removal it may be too great
  std::vector<CellId> jumps;    // that aim at it
  std::vector<Escape> escapes;  // the jumps in it that aim outside it, by target
  std::unique_ptr<Custom> custom;
};

// Is told of each edit, and works later.
class Follower {
 public:
  Follower() = default;
  Follower(const Follower&) = delete;
  Follower& operator=(const Follower&) = delete;
  virtual ~Follower() = default;

  // The cell's own actions, parts or jumps changed.
  virtual void touch(CellId cell) = 0;
  // The cell is gone, and its number may be used again.
  virtual void forget(CellId cell) = 0;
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
  CellId checked(Handle statement) const {
    if (statement.index < capacity()) prefetch(parents_[statement.index]);
    if (!valid(statement)) detail::fail("the handle is stale, or belongs to another tree");
    return statement.index;
  }

  const Cell& operator[](CellId cell) const { return cells_[cell]; }
  CellId parent(CellId cell) const { return parents_[cell]; }
  const CellDetails& details(CellId cell) const { return details_[cell]; }
  std::uint32_t capacity() const { return static_cast<std::uint32_t>(cells_.size()); }
  std::uint32_t statements() const { return statements_; }
  // O(depth).
  bool holds(CellId outer, CellId inner) const;
  // The place of a cell among its parent's parts.
  std::uint32_t place(CellId cell) const;
  // The statement that a cell is, or is a group of.
  CellId owner(CellId cell) const;
  // The cell and all below it, parents first, leaving out `except` and all below that.
  std::vector<CellId> subtree(CellId top, CellId except = none) const;

  void follow(Follower* follower) { followers_.push_back(follower); }
  void unfollow(Follower* follower) { std::erase(followers_, follower); }

  // An edit calls these, then `settle`.
  CellId make(Kind kind, Action action);
  // Copies the statements of a tree from `first` on, leaving the outermost ones detached, and returns
  // each statement's cell. Its outer labels stand for `outer`.
  std::vector<CellId> copy(const Tree& tree, Statement first, std::span<const Target> outer);
  void attach(CellId cell, CellId parent, std::uint32_t place);
  void detach(CellId cell);
  // Puts a detached cell where `old` stands, which detaches `old`.
  void substitute(CellId old, CellId cell);
  // Frees a detached cell and all below it.
  void destroy(CellId top);
  void aim(CellId jump, Target target);
  void set_actions(CellId cell, Action action, Loop loop);
  void set_flag(CellId cell, Cell::Flag flag, bool on);
  // Works out the jumps' bookkeeping from each changed cell up to where it stays the same.
  void settle();

 private:
  void changed(CellId cell);
  void touch(CellId cell);
  void release(CellId cell);
  void adopt(CellId parent, std::span<const CellId> parts);
  void balance(CellId cell);
  void split(CellId cell);
  bool refresh(CellId cell);

  LargeVector<Cell> cells_;
  // Apart from the cells, so that a whole path is known, and can be fetched at once, before any is read.
  LargeVector<CellId> parents_;
  LargeVector<CellDetails> details_;
  std::vector<CellId> free_;
  std::vector<CellId> changed_;
  std::vector<CellDetails::Escape> scratch_;
  std::vector<Follower*> followers_;
  std::uint32_t statements_ = 0;
  std::uint32_t identity_;
};

}  // namespace nestflow::detail
