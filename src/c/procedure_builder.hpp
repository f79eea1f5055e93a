// Builds the tree of a procedure whose written statements may each take any number of actions.
#pragma once

#include <map>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "nestflow/ir/program.hpp"
#include "nestflow/tree/builder.hpp"

namespace nestflow::c {

/// A written statement is only announced at first, and the latest action waits. The statement becomes the
/// next one of the tree if that is enough, or else a sequence around all that it takes.
///
/// It serves one procedure after another.
class ProcedureBuilder {
 public:
  /// What is being built. It has its tree after `finish`.
  Procedure& procedure() { return procedure_; }
  Effects& effects() { return procedure_.effects; }

  /// Returns the statement that it will be. Its first action gets `start` as its `Effect::start`.
  Statement announce(Position start = {});
  StatementSource& source(Statement s);

  /// Lets the action wait, after making a statement of the one that did.
  Action perform(Action action);
  Action perform(const Effect& effect) { return perform(effects().add(effect)); }
  /// Makes a statement of the waiting action, as a part of the announced one, of which more follows.
  void flush();
  /// The same, where nothing follows.
  void conclude() {
    if (announced_ || waiting_ != none) simple();
  }
  /// The waiting action, for a statement to begin with.
  Action take();
  /// Likewise, but an assignment gets a statement of its own first.
  Action take_unless_assigning();

  /// As in `TreeBuilder`. Where no action is given, they begin with `take_unless_assigning`.
  Statement begin_sequence();
  Statement begin_choice(Action test, bool exhaustive);
  Statement begin_while(Action test);
  Statement begin_until(Action start, Action test);
  Statement begin_for(Action start, Action test);
  Statement begin_endless();
  /// `folded` are the arcs that a constant rules out, which only `Procedure::unfolded` has.
  Statement begin_custom(Action start, std::string_view name, std::span<const ExpectedArc> arcs,
                         std::span<const ExpectedArc> folded, std::span<const Action> tests);
  void simple();
  void leave(Statement enclosing);
  void go_to(Label label);
  void stop();
  Label label();
  void place(Label label);

  Statement next_statement() const { return last_ + 1; }
  /// The number of open statements.
  std::uint32_t depth() const { return depth_; }
  void close_to(std::uint32_t depth);

  /// Its effects are not sealed, since what calls and pointers do is not yet known.
  Procedure finish();

 private:
  using Graph = std::pair<std::string_view, std::vector<std::uint32_t>>;

  Statement add(bool opens, const auto& to_tree);
  const std::shared_ptr<const Operator>& operator_for(std::string_view name,
                                                      std::span<const ExpectedArc> arcs);

  Procedure procedure_{};
  TreeBuilder tree_, unfolded_;
  bool has_folded_ = false;
  std::uint32_t depth_ = 0;
  Statement last_ = 0;
  bool announced_ = false;
  Position start_;
  Action waiting_ = none;
  std::map<Graph, std::shared_ptr<const Operator>> operators_;
  Graph graph_;
};

}  // namespace nestflow::c
