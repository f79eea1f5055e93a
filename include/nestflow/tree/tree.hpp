// The nesting hierarchy of one procedure (Rosen §3).
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "nestflow/basics.hpp"
#include "nestflow/tree/detail/layout.hpp"

namespace nestflow {

struct Point {
  Statement statement = 0;
  Side side = Side::in;
  auto operator<=>(const Point&) const = default;
};

/// Statement 0 is a sequence that holds the whole procedure, so its `out` is the procedure's exit.
inline constexpr Point procedure_exit{0, Side::out};

/// An immutable statement tree, made by `TreeBuilder`. Every query is O(1) unless it says otherwise, and
/// takes a statement below `size()`.
class Tree {
 public:
  /// An empty procedure, whose root performs action 0.
  Tree();
  explicit Tree(detail::Layout layout) : layout_(std::move(layout)) {}
  Tree(const Tree&) = default;
  Tree(Tree&&) noexcept = default;
  Tree& operator=(const Tree&) = default;
  Tree& operator=(Tree&&) noexcept = default;
  ~Tree() { detail::recycle(layout_); }

  std::uint32_t size() const { return static_cast<std::uint32_t>(layout_.nodes.size()); }
  /// The most statements that enclose one another.
  std::uint32_t depth() const { return layout_.depth; }

  Kind kind(Statement s) const { return node(s).kind; }
  /// `none` for the root.
  Statement parent(Statement s) const { return node(s).parent; }
  /// The statements inside `s` are those in (s, end(s)). Its first part is s + 1; the next part after p is
  /// end(p).
  Statement end(Statement s) const { return node(s).end; }

  /// The action that `s` begins with.
  Action action(Statement s) const { return node(s).action; }
  /// The condition of a choice or a loop, or what picks the handler of a `try_catch`, else `none`.
  Action test(Statement s) const;
  /// The step of a `for`, else `none`.
  Action step(Statement s) const;
  /// Whether some arm of a choice must run.
  bool exhaustive(Statement s) const { return node(s).has(detail::Node::exhaustive); }
  /// Whether `s` has the point `Side::test`.
  bool has_test_point(Statement s) const { return detail::has_test_point(kind(s)); }
  /// The operator of a custom statement, else null.
  const Operator* custom_operator(Statement s) const;
  /// The actions that a custom statement's arcs index; none for another statement.
  std::span<const Action> custom_actions(Statement s) const;
  /// Where a jump goes: `in` of a goto's target, or `out` of the statement left. The statement is `none`
  /// for a goto to an outer label (`in`), for a jump that goes nowhere (`out`) and for a throw (`test`).
  Point target(Statement jump) const;

  /// Whether `s` is the smallest statement that holds a goto and its label, or a goto enters it (§6).
  bool jump_bearing(Statement s) const {
    return node(s).has(detail::Node::entered | detail::Node::holds_jump);
  }
  /// `s` itself, then the statements inside it that control can come to from outside. O(size()).
  std::vector<Statement> entries(Statement s) const;
  /// `out` of `s`, then the other points that jumps in it aim at, each once. O(size of s).
  std::vector<Point> exits(Statement s) const;
  /// The path bits of one entry: for each of `exits(s)`, whether a path inside `s` leads there.
  /// O(size of s).
  std::vector<bool> path_bits(Statement s, Statement entry) const;

  /// With these a tree is a `TreeModel`, unless it has outer labels. A statement's number is its label.
  using Node = Statement;
  static Statement root() { return 0; }
  template <class Visit>
  void for_each_part(Statement s, Visit visit) const {
    for (Statement part = s + 1; part < end(s); part = end(part)) visit(part);
  }
  Jump jump(Statement s) const;
  static JumpLabel leave_label(Statement s) { return s; }
  static JumpLabel goto_label(Statement s) { return s; }

  /// Not part of the promised interface.
  const detail::Layout& layout() const { return layout_; }

 private:
  friend class TreeBuilder;

  const detail::Node& node(Statement s) const { return layout_.nodes[s]; }

  detail::Layout layout_;
};

}  // namespace nestflow
