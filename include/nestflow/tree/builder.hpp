// How a front end hands its statements to the core.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "nestflow/tree/detail/gotos.hpp"
#include "nestflow/tree/operator.hpp"
#include "nestflow/tree/tree.hpp"

namespace nestflow {

/// A goto's target while a tree is being built.
enum class Label : std::uint32_t {};

/// Builds a tree in source order. Each call is amortized O(1), and throws `Error` on misuse.
///
/// A `begin_…` call opens a statement, the statements added next are its parts, and `end` closes it. A loop
/// has exactly one part. Every statement begins with an action; give one that does nothing where need be.
///
/// An analysis learns which way a test went from an arm number. For a loop, 0 means that the condition
/// holds and 1 that it fails. For a choice, k means part k, and the number of parts means that none runs.
class TreeBuilder {
 public:
  /// Opens the root, a sequence that begins with `root`.
  explicit TreeBuilder(Action root = 0);

  Statement simple(Action action) { return add(Kind::simple, action); }
  /// Goes to the end of an open statement. Leaving statement 0 is `return`.
  Statement leave(Action action, Statement enclosing);
  Statement go_to(Action action, Label label);
  /// Ends every path, as a call that cannot return does.
  Statement stop(Action action);
  /// Goes to the handlers of the innermost `try_catch` whose body holds it. With none, it ends the path, and
  /// a backward analysis finds its boundary value there.
  Statement raise(Action action);
  /// Performs `action`, and then either goes on or throws as `raise` does.
  Statement may_throw(Action action);

  Statement begin_sequence(Action action) { return open(Kind::sequence, action, any_parts); }
  /// Runs one of its parts, or none.
  Statement begin_choice(Action test) { return open(Kind::choice, test, any_parts); }
  /// Says of the innermost open statement, a choice or a `try_catch`, that one of its parts must run.
  void make_exhaustive();
  Statement begin_while(Action test);
  Statement begin_until(Action start, Action test);
  Statement begin_for(Action start, Action test, Action step);
  /// A `while` that only a jump can end. It performs `action` at the start of each round.
  Statement begin_endless(Action action);
  /// Performs `start`, then follows the operator's graph, whose arcs index `actions`.
  Statement begin_custom(Action start, std::shared_ptr<const Operator> op,
                         std::span<const Action> actions = {});
  /// The first part is the body, and the others are handlers. A throw in the body performs `test` and picks
  /// a handler as a choice picks a part; if none runs, it is thrown further.
  Statement begin_try_catch(Action start, Action test);
  /// Has two parts. However control leaves the first, other than by `stop`, it passes through the second,
  /// and then goes on to where it was bound.
  ///
  /// No goto may enter either kind of `try`, pass between its parts, or aim at it from inside.
  Statement begin_try_finally(Action start);
  void end();

  /// A new label. Gotos may aim at it before it is placed.
  Label label();
  /// Puts a label on the next statement.
  void place(Label label);
  /// Lets control start at a label too, with a value from `Options::entries`.
  void add_entry(Label label);
  /// A label outside the procedure: one more exit, with a value from `Options::exits`. Exits are numbered
  /// from 0 in the order of these calls.
  Label outer_label();

  /// Resolves the jumps, and starts afresh with the same root action. O(statements + gotos · log depth).
  Tree finish();

 private:
  struct LabelState {
    Statement statement = none;
    std::uint32_t exit = none;
    std::uint32_t waiting = none;  // the last of `gotos_` that aimed at it before it was placed
    bool placed = false;
  };

  // The numbers of parts that a statement may have, as bits: none, one, more. With no bit, `check_parts`
  // decides. So `end` does not branch on the kind.
  enum Parts : std::uint32_t { checked_parts = 0, one_part = 2, some_parts = 6, any_parts = 7 };

  struct OpenStatement {
    Statement statement;
    Parts parts;
    std::uint32_t outer_reach;  // `reach_` of the statement round it
  };

  Statement size() const { return static_cast<Statement>(layout_.nodes.size()); }
  Statement add(Kind kind, Action action, unsigned flags = 0);
  Statement add_jump(Kind kind, Action action, detail::Slot slot, std::uint32_t reach);
  Statement open(Kind kind, Action action, Parts parts);
  Statement open_with_test(Kind kind, Action start, detail::Loop actions, Parts parts);
  void check_parts() const;
  LabelState& state(Label label);
  void find_holder(detail::Goto& jump) const;
  void restart(Action root);
  void resolve_and_restart(detail::Layout& tree);

  detail::Layout layout_;
  std::vector<OpenStatement> open_;
  Statement innermost_ = none;  // of `open_`
  Statement last_part_ = none;  // that it has so far
  // One more than the outermost statement that a jump in it leaves; 0 if one leaves the procedure.
  std::uint32_t reach_ = none;
  Statement labelled_ = none;  // the statement that a label was last put on
  std::vector<LabelState> labels_;
  std::vector<Label> entries_;
  std::vector<detail::Goto> gotos_;
  std::vector<Statement> cyclic_operators_;
};

// What a front end calls for most statements is inline: calls would cost as much as the work.

[[gnu::always_inline]] inline Statement TreeBuilder::add(Kind kind, Action action, unsigned flags) {
  if (action == none) detail::fail("a statement must begin with an action");
  const Statement s = size();
  layout_.nodes.emplace_back() = {.kind = kind,
                                  .flags = static_cast<std::uint16_t>(flags),
                                  .action = action,
                                  .end = s + 1,
                                  .parent = innermost_,
                                  .previous = std::exchange(last_part_, s)};
  layout_.greatest_action = std::max(layout_.greatest_action, action);
  return s;
}

[[gnu::always_inline]] inline Statement TreeBuilder::open(Kind kind, Action action, Parts parts) {
  const Statement s = add(kind, action);
  layout_.nodes.back().end = none;
  open_.emplace_back() = {s, parts, std::exchange(reach_, none)};
  innermost_ = s;
  last_part_ = none;
  return s;
}

[[gnu::always_inline]] inline void TreeBuilder::end() {
  const OpenStatement closing = open_.back();
  const Statement s = closing.statement;
  const unsigned parts = last_part_ == none ? 0U : 1U + static_cast<unsigned>(last_part_ != s + 1);
  if ((closing.parts >> parts & 1U) == 0 || labelled_ == size()) [[unlikely]] {
    check_parts();
  }
  detail::Node& node = layout_.nodes[s];
  node.end = size();
  node.last = std::exchange(last_part_, s);
  node.flags |= reach_ <= s ? detail::Node::escapes : 0;
  reach_ = std::min(reach_, closing.outer_reach);
  innermost_ = node.parent;
  layout_.depth = std::max(layout_.depth, static_cast<std::uint32_t>(open_.size()) + std::min(parts, 1U));
  open_.pop_back();
}

[[gnu::always_inline]] inline Statement TreeBuilder::add_jump(Kind kind, Action action, detail::Slot slot,
                                                              std::uint32_t reach) {
  const Statement s = add(kind, action, detail::Node::escapes);
  layout_.nodes.back().last = slot;
  reach_ = std::min(reach_, reach);
  return s;
}

[[gnu::always_inline]] inline Statement TreeBuilder::leave(Action action, Statement enclosing) {
  if (enclosing >= size() || layout_.nodes[enclosing].end != none) {
    detail::fail("a leave must stand inside the statement that it leaves");
  }
  detail::Node& target = layout_.nodes[enclosing];
  if (!target.has(detail::Node::left)) {
    // Only its leaving point needs a slot.
    target.points = layout_.slots++ - detail::leaving_point;
    target.flags |= detail::Node::left;
  }
  const Statement s = add_jump(Kind::jump, action, target.points + detail::leaving_point, enclosing + 1);
  layout_.nodes.back().extra = enclosing;
  return s;
}

inline void TreeBuilder::make_exhaustive() {
  detail::Node& node = layout_.nodes[innermost_];
  if (node.kind == Kind::choice) {
    open_.back().parts = some_parts;
  } else if (node.kind != Kind::try_catch) {
    detail::fail("only a choice or a try_catch can be exhaustive");
  }
  node.flags |= detail::Node::exhaustive;
}

}  // namespace nestflow
