// A procedure while it is being translated.
#pragma once

#include <map>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "nestflow/analyses/program.hpp"
#include "nestflow/tree/builder.hpp"

namespace nestflow::c {

/// An action reads and then assigns one variable, but a C statement may do any number of things. So reads
/// gather in a pending action, and a written statement is only announced at first. It becomes the next
/// statement of the tree if one is enough, or else a sequence around all that it takes.
///
/// Its memory serves one procedure after another.
class Draft {
 public:
  /// Unless `with_sources`, procedures get no `statements`.
  explicit Draft(bool with_sources) : with_sources_(with_sources) { restart(); }

  /// The name must last until `finish`.
  Variable declare(std::string_view name);
  /// Takes back every mention of the variable, earlier and later ones alike.
  void untrack(Variable variable) { variables_[variable].number = none; }
  /// The variables so far are parameters.
  void end_parameters() { parameters_ = variables_.size(); }

  void read(Variable variable, Position position) {
    if (pending().target == variable) flush();
    reads_.push_back({variable, position});
  }
  void assign(Variable variable, Position position, Role role = Role::plain, Expression value = none);
  /// For `Effect::value`. Such terms are no reads.
  std::vector<Term>& values() { return values_; }

  /// Returns the statement that it will be.
  Statement announce() {
    announced_ = true;
    return next_statement();
  }
  /// Gives the pending action its `Effect::start`.
  void mark(Position start) { pending().start = start; }
  /// Sees that some statement stands here, even if nothing is read or assigned.
  void occupy() { occupied_ = true; }
  StatementSource& source(Statement s) {
    if (s >= sources_.size()) sources_.resize(s + 1);
    return sources_[s];
  }
  /// Makes a statement of the pending action, as a part of the announced one, of which more follows.
  void flush() {
    if (announced_) open_announced();
    conclude();
  }
  /// The same, where nothing follows.
  void conclude() {
    if (announced_ || occupied_ || has_pending()) nothing();
  }
  /// Ends the pending action, which may have an assignment.
  Action take() { return has_pending() || pending().start.line != 0 ? take_anyway() : 0; }
  /// Ends it after any assignment.
  Action take_reads() {
    if (pending().target != none) flush();
    return take();
  }
  /// Likewise, as a test.
  Action take_test(Role role, Expression value, std::span<const Case> cases = {});
  /// A test that reads nothing.
  Action add_test(Expression value);
  /// An action that does nothing, and that no other statement has.
  Action add_marker();

  /// As in `TreeBuilder`. Where no action is given, they begin with the pending one, after any assignment.
  Statement begin_sequence() { return bind(tree_.begin_sequence(take_reads())); }
  Statement begin_choice(Action test, bool exhaustive);
  Statement begin_while(Action test) { return bind(tree_.begin_while(test)); }
  Statement begin_until(Action start, Action test) { return bind(tree_.begin_until(start, test)); }
  Statement begin_for(Action start, Action test) { return bind(tree_.begin_for(start, test, 0)); }
  Statement begin_endless() { return bind(tree_.begin_endless(take_reads())); }
  /// Operators are made once for each name and graph.
  Statement begin_custom(Action start, std::string_view name, std::span<const ExpectedArc> arcs,
                         std::span<const Action> tests);
  void nothing() { bind(tree_.simple(take()), false); }
  void leave(Statement enclosing) { bind(tree_.leave(take_reads(), enclosing), false); }
  void go_to(Label label) { bind(tree_.go_to(take_reads(), label), false); }
  void stop() { bind(tree_.stop(take_reads()), false); }
  Label label() { return tree_.label(); }
  void place(Label label) { tree_.place(label); }

  Statement next_statement() const { return last_ + 1; }
  /// The number of open statements.
  std::uint32_t depth() const { return depth_; }
  void close_to(std::uint32_t depth) {
    for (; depth_ > depth; --depth_) tree_.end();
  }

  Procedure finish();

 private:
  struct Declared {
    std::string_view name;
    Variable number = 0;
  };
  struct Read {
    Variable variable;
    Position position;
  };
  using Shape = std::pair<std::string_view, std::vector<std::uint32_t>>;

  void restart();
  void open_announced();
  Action take_anyway();
  Effect& pending() { return effects_[pending_]; }
  bool has_pending() { return pending().target != none || pending().first_term != reads_.size(); }
  Action add(const Effect& effect);
  Statement bind(Statement s, bool opens = true) {
    announced_ = occupied_ = false;
    depth_ += opens ? 1 : 0;
    return last_ = s;
  }

  TreeBuilder tree_;
  std::uint32_t depth_ = 0;
  std::vector<StatementSource> sources_;
  Statement last_ = 0;
  bool with_sources_;
  bool announced_ = false;
  bool occupied_ = false;
  Action pending_ = 0;
  std::vector<Effect> effects_;
  std::vector<Read> reads_;
  std::vector<std::uint32_t> kept_before_;
  std::vector<Term> values_;
  std::vector<Case> cases_;
  std::vector<Declared> variables_;
  std::size_t parameters_ = 0;
  std::map<Shape, std::shared_ptr<const Operator>> operators_;
  Shape shape_;
};

}  // namespace nestflow::c
