#include "nestflow/tree/builder.hpp"

#include <algorithm>
#include <utility>

#include "tree/jumps.hpp"

namespace nestflow {

using detail::Node;

TreeBuilder::TreeBuilder(Action root) { restart(root); }

// The vectors keep their memory, and `finish` copies them at their exact size unless they are huge.
void TreeBuilder::restart(Action root) {
  layout_.nodes.clear();
  layout_.parents.clear();
  layout_.loops.clear();
  layout_.instances.clear();
  layout_.instance_actions.clear();
  layout_.exits.clear();
  layout_.depth = 0;
  open_.clear();
  labels_.clear();
  entries_.clear();
  jumps_.clear();
  open(Kind::sequence, root);
}

Statement TreeBuilder::add(Kind kind, Action action) {
  if (action == none) detail::fail("a statement must begin with an action");
  const auto s = static_cast<Statement>(layout_.nodes.size());
  const Statement parent = open_.empty() ? none : open_.back();
  const Statement previous = parent == none ? none : std::exchange(layout_.nodes[parent].last, s);
  layout_.nodes.push_back({.kind = kind, .action = action, .end = s + 1, .previous = previous});
  layout_.parents.push_back(parent);
  layout_.depth = std::max(layout_.depth, static_cast<std::uint32_t>(open_.size() + 1));
  label_waits_ = false;
  return s;
}

Statement TreeBuilder::open(Kind kind, Action action) {
  const Statement s = add(kind, action);
  layout_.nodes[s].end = none;
  open_.push_back(s);
  return s;
}

Statement TreeBuilder::open_loop(Kind kind, Action start, detail::Loop loop) {
  if ((loop.test == none && kind != Kind::endless_loop) || (loop.step == none && kind == Kind::for_loop)) {
    detail::fail("a loop lacks one of its actions");
  }
  const Statement s = open(kind, start);
  layout_.nodes[s].extra = static_cast<std::uint32_t>(layout_.loops.size());
  layout_.loops.push_back(loop);
  return s;
}

Statement TreeBuilder::simple(Action action) { return add(Kind::simple, action); }

Statement TreeBuilder::stop(Action action) {
  const Statement s = add(Kind::jump, action);
  jumps_.push_back(s);
  return s;
}

Statement TreeBuilder::leave(Action action, Statement enclosing) {
  if (enclosing >= layout_.nodes.size() || layout_.nodes[enclosing].end != none) {
    detail::fail("a leave must stand inside the statement that it leaves");
  }
  const Statement s = stop(action);
  layout_.nodes[s].extra = enclosing;
  return s;
}

Statement TreeBuilder::go_to(Action action, Label label) {
  state(label);
  const Statement s = stop(action);
  layout_.nodes[s].flags = Node::is_goto;
  layout_.nodes[s].extra = static_cast<std::uint32_t>(label);
  return s;
}

Statement TreeBuilder::begin_sequence(Action action) { return open(Kind::sequence, action); }

Statement TreeBuilder::begin_choice(Action test) { return open(Kind::choice, test); }

void TreeBuilder::make_exhaustive() {
  Node& node = layout_.nodes[open_.back()];
  if (node.kind != Kind::choice) detail::fail("only a choice can be exhaustive");
  node.flags |= Node::exhaustive;
}

Statement TreeBuilder::begin_while(Action test) { return open_loop(Kind::while_loop, test, {test, none}); }

Statement TreeBuilder::begin_until(Action start, Action test) {
  return open_loop(Kind::until_loop, start, {test, none});
}

Statement TreeBuilder::begin_for(Action start, Action test, Action step) {
  return open_loop(Kind::for_loop, start, {test, step});
}

Statement TreeBuilder::begin_endless(Action action) { return open_loop(Kind::endless_loop, action, {}); }

Statement TreeBuilder::begin_custom(Action start, std::shared_ptr<const Operator> op,
                                    std::span<const Action> actions) {
  if (op == nullptr) detail::fail("a custom statement needs an operator");
  if (actions.size() < op->actions()) detail::fail("operator '" + op->name() + "' needs more actions");
  const Statement s = open(Kind::custom, start);
  layout_.nodes[s].extra = static_cast<std::uint32_t>(layout_.instances.size());
  layout_.instances.push_back({std::move(op), static_cast<std::uint32_t>(layout_.instance_actions.size())});
  layout_.instance_actions.insert(layout_.instance_actions.end(), actions.begin(), actions.end());
  return s;
}

void TreeBuilder::end() {
  if (open_.size() == 1) detail::fail("there is no statement to end");
  close();
}

void TreeBuilder::close() {
  if (label_waits_) detail::fail("a label stands before no statement");
  const Statement s = open_.back();
  Node& node = layout_.nodes[s];
  if (node.kind == Kind::custom) {
    const Operator& op = *layout_.instances[node.extra].op;
    std::uint32_t parts = 0;
    for (Statement part = node.last; part != none; part = layout_.nodes[part].previous) ++parts;
    if (parts != op.parts()) {
      detail::fail("operator '" + op.name() + "' takes " + std::to_string(op.parts()) + " parts");
    }
  } else if (node.kind == Kind::choice) {
    if (node.has(Node::exhaustive) && node.last == none) detail::fail("an exhaustive choice needs a part");
  } else if (node.kind != Kind::sequence && node.last != s + 1) {
    detail::fail("a loop has exactly one part");
  }
  node.end = static_cast<Statement>(layout_.nodes.size());
  open_.pop_back();
}

TreeBuilder::LabelState& TreeBuilder::state(Label label) {
  const auto k = static_cast<std::size_t>(label);
  if (k >= labels_.size()) detail::fail("the label does not belong to this tree");
  return labels_[k];
}

Label TreeBuilder::label() {
  labels_.emplace_back();
  return static_cast<Label>(labels_.size() - 1);
}

void TreeBuilder::place(Label label) {
  LabelState& placing = state(label);
  if (placing.placed) detail::fail("a label is placed twice");
  placing = {.statement = static_cast<Statement>(layout_.nodes.size()), .placed = true};
  label_waits_ = true;
}

void TreeBuilder::add_entry(Label label) {
  if (state(label).exit != none) detail::fail("an outer label cannot be an entry");
  entries_.push_back(label);
}

Label TreeBuilder::outer_label() {
  const auto exit = static_cast<std::uint32_t>(layout_.exits.size());
  layout_.exits.push_back(detail::nowhere + 1 + exit);
  labels_.push_back({.exit = exit, .placed = true});
  return static_cast<Label>(labels_.size() - 1);
}

Tree TreeBuilder::finish() {
  if (open_.size() != 1) detail::fail("a statement was begun and not ended");
  if (label_waits_) detail::fail("a label stands before no statement");
  const auto placed = [&](Label label) {
    if (!state(label).placed) detail::fail("a label is aimed at and never placed");
    return state(label);
  };
  for (const Statement s : jumps_) {
    if (layout_.nodes[s].has(Node::is_goto)) placed(static_cast<Label>(layout_.nodes[s].extra));
  }
  std::ranges::for_each(entries_, placed);
  constexpr std::size_t worth_moving = 1 << 14;
  detail::Layout tree = layout_.nodes.size() < worth_moving ? layout_ : std::exchange(layout_, {});
  tree.nodes[0].end = static_cast<Statement>(tree.nodes.size());
  for (const Statement s : jumps_) {
    Node& jump = tree.nodes[s];
    if (!jump.has(Node::is_goto)) continue;
    const LabelState target = placed(static_cast<Label>(jump.extra));
    jump.extra = target.statement;
    if (target.exit != none) jump.last = tree.exits[target.exit];
  }
  for (const Label label : entries_) tree.entries.push_back(placed(label).statement);
  std::ranges::sort(tree.entries);
  tree.entries.erase(std::ranges::unique(tree.entries).begin(), tree.entries.end());
  detail::resolve_jumps(tree, jumps_);
  restart(tree.nodes[0].action);
  return Tree(std::move(tree));
}

}  // namespace nestflow
