// A statement tree that can be changed while analyses follow it.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "nestflow/tree/edited.hpp"
#include "nestflow/tree/handle.hpp"
#include "nestflow/tree/tree.hpp"

namespace nestflow {

namespace detail {
class Cells;
class EditChecker;
}  // namespace detail

/// Where a jump goes: `Side::in` for a goto, `Side::out` for a leave. A label is just being aimed at.
struct JumpTarget {
  Handle statement;
  Side side = Side::in;
  bool operator==(const JumpTarget&) const = default;
};

/// Where a statement is to stand.
class Place {
 public:
  /// Among the parts of a sequence or a choice. In a choice that is a further arm, and the later arms get
  /// other numbers: after a lone `then`, it is an `else`.
  static Place before(Handle statement) { return {statement, Relation::before}; }
  static Place after(Handle statement) { return {statement, Relation::after}; }
  static Place last_in(Handle parent) { return {parent, Relation::last_in}; }
  /// On the same path as a statement. If that is an arm, a loop's body or another part that stands alone, it
  /// is first wrapped in a sequence that begins with `nothing`.
  static Place just_before(Handle statement, Action nothing = 0) {
    return {statement, Relation::before, true, nothing};
  }
  static Place just_after(Handle statement, Action nothing = 0) {
    return {statement, Relation::after, true, nothing};
  }

 private:
  friend class EditableTree;
  friend class detail::EditChecker;
  enum class Relation : std::uint8_t { before, after, last_in };
  Place(Handle anchor, Relation relation, bool wraps = false, Action wrapper = 0)
      : anchor_(anchor), wrapper_(wrapper), relation_(relation), wraps_(wraps) {}

  Handle anchor_;
  Action wrapper_;
  Relation relation_;
  bool wraps_;
};

/// An edit that would break the program is an `Error` and changes nothing. Its `try_` form returns the
/// refusal instead.
///
/// Below, the depth of a statement counts the statements round it, plus the logarithm of the length of each
/// sequence among them. An edit costs the statements that it adds or removes, plus that depth for each of
/// their jumps. Actions must be below 2³¹. One thread at a time may use a tree and the analyses of it.
class EditableTree {
 public:
  /// O(size). It is an `Error` if `tree` has further entries or outer labels.
  explicit EditableTree(const Tree& tree);
  EditableTree(EditableTree&&) noexcept = default;
  EditableTree& operator=(EditableTree&&) noexcept = default;
  EditableTree(const EditableTree&) = delete;
  EditableTree& operator=(const EditableTree&) = delete;
  ~EditableTree() = default;

  /// The handle that a statement of the first tree got. O(1), as are the queries up to `jumps_to`.
  Handle original(Statement s) const;
  Handle root() const { return original(0); }
  bool valid(Handle statement) const;
  std::uint32_t size() const;

  Kind kind(Handle statement) const;
  Action action(Handle statement) const;
  /// `none` where the statement has no such action.
  Action test(Handle statement) const;
  Action step(Handle statement) const;
  /// Null and empty unless the statement is a custom one.
  const Operator* custom_operator(Handle statement) const;
  std::span<const Action> custom_actions(Handle statement) const;
  bool exhaustive(Handle statement) const;
  bool jump_bearing(Handle statement) const;
  /// Its statement names nothing if the jump goes nowhere (`Side::out`) or throws (`Side::test`).
  JumpTarget target(Handle jump) const;
  /// The gotos and leaves that aim at a statement. O(their number).
  std::vector<Handle> jumps_to(Handle statement) const;

  /// A handle that names nothing where there is no such statement. O(log length) in a sequence, O(arms) in
  /// a choice.
  Handle parent(Handle statement) const;
  Handle first_part(Handle statement) const;
  Handle last_part(Handle statement) const;
  Handle next(Handle statement) const;
  Handle previous(Handle statement) const;

  /// Adds a simple statement.
  Handle insert(Place place, Action action) { return try_insert(place, action).value(); }
  /// Adds the parts of a fragment's root, and returns the handle of each of the fragment's statements. In
  /// it, statement 0 stands for this tree's root, and outer label k for `outer[k]`.
  std::vector<Handle> insert(Place place, const Tree& fragment, std::span<const JumpTarget> outer = {}) {
    return try_insert(place, fragment, outer).value();
  }

  /// These remove `old` and put something in its place, which the gotos to `old` then aim at: a simple
  /// statement, the one part of a fragment, or a statement that is moved there. That one may come from
  /// inside `old`, and then takes over the leaves of `old` too.
  Handle replace(Handle old, Action action) { return try_replace(old, action).value(); }
  std::vector<Handle> replace(Handle old, const Tree& fragment, std::span<const JumpTarget> outer = {}) {
    return try_replace(old, fragment, outer).value();
  }
  void replace(Handle old, Handle moved) { try_replace(old, moved).value(); }
  /// Replaces a statement by an empty sequence that begins with `nothing`. An arm stays an arm.
  Handle clear(Handle old, Action nothing = 0) { return try_clear(old, nothing).value(); }

  /// Refused while a goto from outside aims at the statement or into it, and for a part that its parent
  /// cannot do without. The arms after a removed arm move up: an `else` becomes the `then`. See `clear`.
  void remove(Handle statement) { try_remove(statement).value(); }
  /// The gotos to it follow it. Refused if one of its leaves would stand outside the statement left.
  void move(Handle statement, Place place) { try_move(statement, place).value(); }
  /// Puts a new sequence round a statement, and returns that sequence. Jumps keep their targets.
  Handle wrap(Handle statement, Action action) { return try_wrap(statement, action).value(); }
  void retarget(Handle jump, JumpTarget target) { try_retarget(jump, target).value(); }

  /// For a choice or a `while`, the action is the test.
  void set_action(Handle statement, Action action) { try_set_action(statement, action).value(); }
  void set_test(Handle statement, Action test) { try_set_test(statement, test).value(); }
  void set_step(Handle statement, Action step) { try_set_step(statement, step).value(); }
  /// For a choice or a `try_catch`.
  void set_exhaustive(Handle choice, bool exhaustive) { try_set_exhaustive(choice, exhaustive).value(); }

  /// The same edits. They raise no error, not even for a stale handle.
  Edited<Handle> try_insert(Place place, Action action);
  Edited<std::vector<Handle>> try_insert(Place place, const Tree& fragment,
                                         std::span<const JumpTarget> outer = {});
  Edited<Handle> try_replace(Handle old, Action action);
  Edited<std::vector<Handle>> try_replace(Handle old, const Tree& fragment,
                                          std::span<const JumpTarget> outer = {});
  Edited<> try_replace(Handle old, Handle moved);
  Edited<Handle> try_clear(Handle old, Action nothing = 0);
  Edited<> try_remove(Handle statement);
  Edited<> try_move(Handle statement, Place place);
  Edited<Handle> try_wrap(Handle statement, Action action);
  Edited<> try_retarget(Handle jump, JumpTarget target);
  Edited<> try_set_action(Handle statement, Action action);
  Edited<> try_set_test(Handle statement, Action test);
  Edited<> try_set_step(Handle statement, Action step);
  Edited<> try_set_exhaustive(Handle choice, bool exhaustive);

  struct Snapshot {
    Tree tree;
    /// Of each statement of `tree`.
    std::vector<Handle> handles;
  };
  /// The statements as they stand now. O(size).
  Snapshot snapshot() const;

  /// With these it is a `TreeModel`.
  using Node = Handle;
  template <class Visit>
  void for_each_part(Handle statement, Visit visit) const {
    for (const Handle part : parts(statement)) visit(part);
  }
  Jump jump(Handle statement) const;
  JumpLabel leave_label(Handle statement) const;
  JumpLabel goto_label(Handle statement) const;
  static std::uint64_t identity(Handle statement) { return statement.index; }

  /// Not part of the promised interface.
  const std::shared_ptr<detail::Cells>& cells() const { return cells_; }

 private:
  struct Gap;
  std::uint32_t cell(Handle statement) const;
  Handle handle(std::uint32_t cell) const;
  std::vector<Handle> handles(std::span<const std::uint32_t> cells) const;
  std::vector<Handle> parts(Handle statement) const;
  Handle neighbour(Handle statement, bool later) const;
  Handle outermost_part(std::uint32_t cell, bool last) const;
  Gap open_gap(Place place);
  std::vector<std::uint32_t> copy_in(const Tree& fragment, std::span<const JumpTarget> outer);
  Edited<Handle> replace_by_new(Handle old, Kind kind, Action action);

  std::shared_ptr<detail::Cells> cells_;
  std::uint32_t originals_;
};

}  // namespace nestflow
