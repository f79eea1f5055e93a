#include "c/procedure_builder.hpp"

#include <utility>

namespace nestflow::c {

// Adds one statement to both trees.
Statement ProcedureBuilder::add(bool opens, const auto& to_tree) {
  announced_ = false;
  depth_ += opens ? 1 : 0;
  to_tree(unfolded_);
  return last_ = to_tree(tree_);
}

Statement ProcedureBuilder::announce(Position start) {
  announced_ = true;
  start_ = start;
  return next_statement();
}

StatementSource& ProcedureBuilder::source(Statement s) {
  if (s >= procedure_.statements.size()) procedure_.statements.resize(s + 1);
  return procedure_.statements[s];
}

Action ProcedureBuilder::perform(Action action) {
  if (waiting_ != none) flush();
  return waiting_ = action;
}

void ProcedureBuilder::flush() {
  if (announced_) {
    const Action first = std::exchange(waiting_, none);
    const Action opening = take();
    add(true, [&](TreeBuilder& tree) { return tree.begin_sequence(opening); });
    waiting_ = first;
  }
  conclude();
}

Action ProcedureBuilder::take() {
  if (waiting_ == none && start_.line == 0) return 0;
  const Action action = waiting_ == none ? effects().add() : std::exchange(waiting_, none);
  effects()[action].start = std::exchange(start_, {});
  return action;
}

Action ProcedureBuilder::take_unless_assigning() {
  if (waiting_ != none && (effects()[waiting_].target != none || effects()[waiting_].place != none)) flush();
  return take();
}

Statement ProcedureBuilder::begin_sequence() {
  return add(true,
             [first = take_unless_assigning()](TreeBuilder& tree) { return tree.begin_sequence(first); });
}

Statement ProcedureBuilder::begin_choice(Action test, bool exhaustive) {
  return add(true, [&](TreeBuilder& tree) {
    const Statement s = tree.begin_choice(test);
    if (exhaustive) tree.make_exhaustive();
    return s;
  });
}

Statement ProcedureBuilder::begin_while(Action test) {
  return add(true, [&](TreeBuilder& tree) { return tree.begin_while(test); });
}

Statement ProcedureBuilder::begin_until(Action start, Action test) {
  return add(true, [&](TreeBuilder& tree) { return tree.begin_until(start, test); });
}

Statement ProcedureBuilder::begin_for(Action start, Action test) {
  return add(true, [&](TreeBuilder& tree) { return tree.begin_for(start, test, 0); });
}

Statement ProcedureBuilder::begin_endless() {
  return add(true,
             [first = take_unless_assigning()](TreeBuilder& tree) { return tree.begin_endless(first); });
}

// Operators are made once for each name and graph.
const std::shared_ptr<const Operator>& ProcedureBuilder::operator_for(std::string_view name,
                                                                      std::span<const ExpectedArc> arcs) {
  graph_.first = name;
  graph_.second.clear();
  for (const ExpectedArc& arc : arcs) {
    graph_.second.insert(graph_.second.end(), {arc.from, arc.to, arc.test, arc.arm, arc.part});
  }
  std::shared_ptr<const Operator>& op = operators_[graph_];
  if (op == nullptr)
    op = std::make_shared<Operator>(std::string(name), std::vector(arcs.begin(), arcs.end()));
  return op;
}

Statement ProcedureBuilder::begin_custom(Action start, std::string_view name,
                                         std::span<const ExpectedArc> arcs,
                                         std::span<const ExpectedArc> folded, std::span<const Action> tests) {
  const std::shared_ptr<const Operator>& op = operator_for(name, arcs);
  return add(true, [&](TreeBuilder& tree) {
    if (&tree == &tree_ || folded.empty()) return tree.begin_custom(start, op, tests);
    has_folded_ = true;
    std::vector all(arcs.begin(), arcs.end());
    all.insert(all.end(), folded.begin(), folded.end());
    return tree.begin_custom(start, operator_for(name, all), tests);
  });
}

void ProcedureBuilder::simple() {
  add(false, [action = take()](TreeBuilder& tree) { return tree.simple(action); });
}

void ProcedureBuilder::leave(Statement enclosing) {
  add(false,
      [&, action = take_unless_assigning()](TreeBuilder& tree) { return tree.leave(action, enclosing); });
}

void ProcedureBuilder::go_to(Label label) {
  add(false, [&, action = take_unless_assigning()](TreeBuilder& tree) { return tree.go_to(action, label); });
}

void ProcedureBuilder::stop() {
  add(false, [action = take_unless_assigning()](TreeBuilder& tree) { return tree.stop(action); });
}

Label ProcedureBuilder::label() {
  unfolded_.label();
  return tree_.label();
}

void ProcedureBuilder::place(Label label) {
  unfolded_.place(label);
  tree_.place(label);
}

void ProcedureBuilder::close_to(std::uint32_t depth) {
  for (; depth_ > depth; --depth_) {
    unfolded_.end();
    tree_.end();
  }
}

Procedure ProcedureBuilder::finish() {
  procedure_.statements.resize(next_statement());
  procedure_.tree = tree_.finish();
  if (std::exchange(has_folded_, false)) {
    procedure_.unfolded = unfolded_.finish();
  } else {
    unfolded_ = TreeBuilder();
  }
  last_ = 0;
  return std::exchange(procedure_, {});
}

}  // namespace nestflow::c
