// A statement tree that can be changed while analyses follow it.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "nestflow/tree/handle.hpp"
#include "nestflow/tree/tree.hpp"

namespace nestflow {

namespace detail {
class Cells;
}

/// Where a jump goes: `Side::in` for a goto, `Side::out` for a leave. A label is just being aimed at.
struct JumpTarget {
  Handle statement;
  Side side = Side::in;
  bool operator==(const JumpTarget&) const = default;
};

/// A place among the parts of a sequence or a choice.
class Place {
 public:
  static Place before(Handle statement) { return {statement, Relation::before}; }
  static Place after(Handle statement) { return {statement, Relation::after}; }
  static Place last_in(Handle parent) { return {parent, Relation::last_in}; }

 private:
  friend class EditableTree;
  enum class Relation : std::uint8_t { before, after, last_in };
  Place(Handle anchor, Relation relation) : anchor_(anchor), relation_(relation) {}

  Handle anchor_;
  Relation relation_;
};

/// An edit that would break the program throws `Error` and changes nothing.
///
/// Below, the depth of a statement counts the statements round it, plus the logarithm of the length of each
/// sequence among them. An edit costs the statements that it adds or removes, plus that depth for each of
/// their jumps. Actions must be below 2³¹. One thread at a time may use a tree and its followers.
class EditableTree {
 public:
  /// O(size). Throws if `tree` has further entries or outer labels.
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
  bool exhaustive(Handle statement) const;
  bool jump_bearing(Handle statement) const;
  /// Its statement names nothing if the jump goes nowhere.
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
  Handle insert(Place place, Action action);
  /// Adds the parts of a fragment's root, and returns the handle of each of the fragment's statements. In
  /// it, statement 0 stands for this tree's root, and outer label k for `outer[k]`.
  std::vector<Handle> insert(Place place, const Tree& fragment, std::span<const JumpTarget> outer = {});

  /// These remove `old` and put something in its place, which the gotos to `old` then aim at: a simple
  /// statement, the one part of a fragment, or a statement that is moved there. That one may come from
  /// inside `old`, and then takes over the leaves of `old` too.
  Handle replace(Handle old, Action action);
  std::vector<Handle> replace(Handle old, const Tree& fragment, std::span<const JumpTarget> outer = {});
  void replace(Handle old, Handle moved);

  /// Refused while a goto from outside aims at the statement or into it, and for a part that its parent
  /// cannot do without.
  void remove(Handle statement);
  /// The gotos to it follow it. Refused if one of its leaves would stand outside the statement left.
  void move(Handle statement, Place place);
  /// Puts a new sequence round a statement, and returns that sequence. Jumps keep their targets.
  Handle wrap(Handle statement, Action action);
  void retarget(Handle jump, JumpTarget target);

  /// For a choice or a `while`, the action is the test.
  void set_action(Handle statement, Action action);
  void set_test(Handle statement, Action test);
  void set_step(Handle statement, Action step);
  void set_exhaustive(Handle choice, bool exhaustive);

  struct Snapshot {
    Tree tree;
    /// Of each statement of `tree`.
    std::vector<Handle> handles;
  };
  /// The statements as they stand now. O(size).
  Snapshot snapshot() const;

  /// Not part of the promised interface.
  const std::shared_ptr<detail::Cells>& cells() const { return cells_; }

 private:
  struct Gap;
  std::uint32_t cell(Handle statement) const;
  Handle handle(std::uint32_t cell) const;
  Handle neighbour(Handle statement, bool later) const;
  Handle outermost_part(std::uint32_t cell, bool last) const;
  Gap gap(Place place) const;
  std::uint32_t checked_target(JumpTarget target, std::uint32_t parent, std::uint32_t doomed) const;
  std::vector<std::uint32_t> checked_targets(const Tree& fragment, std::span<const JumpTarget> outer,
                                             std::uint32_t parent, std::uint32_t doomed) const;
  std::vector<Handle> handles(const std::vector<std::uint32_t>& cells) const;

  std::shared_ptr<detail::Cells> cells_;
  std::uint32_t originals_;
};

}  // namespace nestflow
