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

/// `in` is before a statement and `out` after it, in execution order. `in` of a `while` is its loop head.
/// Only `until` and `for` have `test`, where their condition is about to be evaluated.
enum class Side : std::uint8_t { in, out, test };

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

  std::uint32_t size() const { return static_cast<std::uint32_t>(layout_.nodes.size()); }
  /// The most statements that enclose one another.
  std::uint32_t depth() const { return layout_.depth; }

  Kind kind(Statement s) const { return node(s).kind; }
  /// `none` for the root.
  Statement parent(Statement s) const { return layout_.parents[s]; }
  /// The statements inside `s` are those in (s, end(s)). Its first part is s + 1; the next part after p is
  /// end(p).
  Statement end(Statement s) const { return node(s).end; }

  /// The action that `s` begins with.
  Action action(Statement s) const { return node(s).action; }
  /// The condition of a choice or a loop, else `none`.
  Action test(Statement s) const;
  /// The step of a `for`, else `none`.
  Action step(Statement s) const;
  /// Whether some arm of a choice must run.
  bool exhaustive(Statement s) const { return node(s).has(detail::Node::exhaustive); }
  /// Whether `s` has the point `Side::test`.
  bool has_test_point(Statement s) const { return kind(s) == Kind::until_loop || kind(s) == Kind::for_loop; }
  /// The operator of a custom statement, else null.
  const Operator* custom_operator(Statement s) const;
  /// The actions that a custom statement's arcs index; none for another statement.
  std::span<const Action> custom_actions(Statement s) const;
  /// Where a jump goes: `in` of a goto's target, or `out` of the statement left. The statement is `none`
  /// for a goto to an outer label (`in`) and for a jump that goes nowhere (`out`).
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

  /// Not part of the promised interface.
  const detail::Layout& layout() const { return layout_; }

 private:
  const detail::Node& node(Statement s) const { return layout_.nodes[s]; }

  detail::Layout layout_;
};

}  // namespace nestflow
