// How a front end hands its statements to the core.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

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

  Statement simple(Action action);
  /// Goes to the end of an open statement. Leaving statement 0 is `return`.
  Statement leave(Action action, Statement enclosing);
  Statement go_to(Action action, Label label);
  /// Ends every path, as a call that cannot return does.
  Statement stop(Action action);

  Statement begin_sequence(Action action);
  /// Runs one of its parts, or none.
  Statement begin_choice(Action test);
  /// Says of the innermost open statement, a choice, that one of its parts must run.
  void make_exhaustive();
  Statement begin_while(Action test);
  Statement begin_until(Action start, Action test);
  Statement begin_for(Action start, Action test, Action step);
  /// A `while` that only a jump can end. It performs `action` at the start of each round.
  Statement begin_endless(Action action);
  /// Performs `start`, then follows the operator's graph, whose arcs index `actions`.
  Statement begin_custom(Action start, std::shared_ptr<const Operator> op,
                         std::span<const Action> actions = {});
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
    bool placed = false;
  };

  Statement add(Kind kind, Action action);
  Statement open(Kind kind, Action action);
  Statement open_loop(Kind kind, Action start, detail::Loop loop);
  LabelState& state(Label label);
  void close();
  void restart(Action root);

  detail::Layout layout_;
  std::vector<Statement> open_;
  std::vector<LabelState> labels_;
  std::vector<Label> entries_;
  std::vector<Statement> jumps_;
  bool label_waits_ = false;
};

}  // namespace nestflow
