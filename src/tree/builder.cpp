#include "nestflow/tree/builder.hpp"

#include <string>

namespace nestflow {

using detail::Node;

namespace {

// Where trees are built, solved and dropped one after another, two sets of vectors take turns. That saves 5%
// of the whole job on real programs.
struct SpareVectors {
  static constexpr std::size_t most_nodes = 1 << 14;
  static thread_local inline bool gone = false;  // a static tree outlives its thread's variables

  std::vector<Node> nodes;
  std::vector<detail::Loop> loops;
  ~SpareVectors() { gone = true; }
};
thread_local SpareVectors spare;

// Trees that are kept get copies of just their size, unless they are huge.
void hand_over(detail::Layout& built, detail::Layout& tree) {
  if (!SpareVectors::gone && spare.nodes.capacity() != 0) {
    tree.nodes = std::exchange(built.nodes, std::move(spare.nodes));
    tree.loops = std::exchange(built.loops, std::move(spare.loops));
  } else {
    tree.nodes = built.nodes.size() < SpareVectors::most_nodes ? built.nodes : std::exchange(built.nodes, {});
    tree.loops = built.loops;
  }
}

}  // namespace

void detail::recycle(Layout& tree) noexcept {
  if (SpareVectors::gone || tree.nodes.empty() || tree.nodes.capacity() > SpareVectors::most_nodes) return;
  spare.nodes.swap(tree.nodes);
  spare.loops.swap(tree.loops);
}

TreeBuilder::TreeBuilder(Action root) { restart(root); }

void TreeBuilder::restart(Action root) {
  layout_.nodes.clear();
  layout_.loops.clear();
  layout_.slots = detail::first_exit;
  layout_.depth = 1;
  layout_.greatest_action = 0;
  layout_.has_exceptions = false;
  open_.clear();
  labels_.clear();
  entries_.clear();
  gotos_.clear();
  cyclic_operators_.clear();
  innermost_ = last_part_ = reach_ = labelled_ = none;
  open(Kind::sequence, root, checked_parts);
}

Statement TreeBuilder::open_with_test(Kind kind, Action start, detail::Loop actions, Parts parts) {
  const bool tests = kind != Kind::endless_loop && kind != Kind::try_finally;
  if ((actions.test == none && tests) || (actions.step == none && kind == Kind::for_loop)) {
    detail::fail(detail::is_loop(kind) ? "a loop lacks one of its actions" : "a try_catch lacks its test");
  }
  const Statement s = open(kind, start, parts);
  layout_.nodes[s].extra = static_cast<std::uint32_t>(layout_.loops.size());
  layout_.loops.push_back(actions);
  // `none` wraps to 0.
  layout_.greatest_action = std::max({layout_.greatest_action + 1, actions.test + 1, actions.step + 1}) - 1;
  return s;
}

Statement TreeBuilder::stop(Action action) { return add_jump(Kind::jump, action, detail::nowhere, 0); }

Statement TreeBuilder::raise(Action action) {
  layout_.has_exceptions = true;
  return add_jump(Kind::jump, action, detail::thrown, 0);
}

Statement TreeBuilder::may_throw(Action action) {
  layout_.has_exceptions = true;
  return add_jump(Kind::may_throw, action, detail::thrown, 0);
}

Statement TreeBuilder::go_to(Action action, Label label) {
  LabelState& target = state(label);
  if (target.exit != none) {
    const Statement s = add_jump(Kind::jump, action, layout_.exits[target.exit], 0);
    layout_.nodes[s].flags |= Node::is_goto;
    return s;
  }
  const Statement s = add(Kind::jump, action, Node::is_goto);
  detail::Goto& jump = gotos_.emplace_back();
  jump.jump = s;
  if (target.placed) {
    jump.target = target.statement;
    find_holder(jump);
  } else {
    jump.next = std::exchange(target.waiting, static_cast<std::uint32_t>(gotos_.size() - 1));
  }
  return s;
}

// Called at the later of a goto's two ends, where the statements round that end are the open ones.
void TreeBuilder::find_holder(detail::Goto& jump) const {
  if (jump.jump == jump.target) {
    jump.holder = jump.jump;
    jump.depth = static_cast<std::uint32_t>(open_.size() + 1);
    return;
  }
  const auto inner =
      std::ranges::upper_bound(open_, std::min(jump.jump, jump.target), {}, &OpenStatement::statement);
  jump.holder = (inner - 1)->statement;
  jump.depth = static_cast<std::uint32_t>(inner - open_.begin());
  jump.part = inner == open_.end() ? jump.jump : inner->statement;
}

Statement TreeBuilder::begin_while(Action test) {
  return open_with_test(Kind::while_loop, test, {test, none}, one_part);
}

Statement TreeBuilder::begin_until(Action start, Action test) {
  return open_with_test(Kind::until_loop, start, {test, none}, one_part);
}

Statement TreeBuilder::begin_for(Action start, Action test, Action step) {
  return open_with_test(Kind::for_loop, start, {test, step}, one_part);
}

Statement TreeBuilder::begin_endless(Action action) {
  return open_with_test(Kind::endless_loop, action, {}, one_part);
}

Statement TreeBuilder::begin_try_catch(Action start, Action test) {
  const Statement s = open_with_test(Kind::try_catch, start, {test, none}, checked_parts);
  layout_.has_exceptions = true;
  reach_ = 0;  // it may throw further
  return s;
}

Statement TreeBuilder::begin_try_finally(Action start) {
  layout_.has_exceptions = true;
  return open_with_test(Kind::try_finally, start, {}, checked_parts);
}

Statement TreeBuilder::begin_custom(Action start, std::shared_ptr<const Operator> op,
                                    std::span<const Action> actions) {
  if (op == nullptr) detail::fail("a custom statement needs an operator");
  if (actions.size() < op->actions()) detail::fail("operator '" + op->name() + "' needs more actions");
  const Statement s = open(Kind::custom, start, checked_parts);
  if (!op->has_expected_cover()) cyclic_operators_.push_back(s);
  for (const Action action : actions.first(op->actions())) {
    if (action != none) layout_.greatest_action = std::max(layout_.greatest_action, action);
  }
  layout_.nodes[s].extra = static_cast<std::uint32_t>(layout_.instances.size());
  layout_.instances.push_back({std::move(op), static_cast<std::uint32_t>(layout_.instance_actions.size())});
  layout_.instance_actions.insert(layout_.instance_actions.end(), actions.begin(), actions.end());
  return s;
}

void TreeBuilder::check_parts() const {
  if (open_.size() == 1) detail::fail("there is no statement to end");
  if (labelled_ == size()) detail::fail("a label stands before no statement");
  const Node& node = layout_.nodes[innermost_];
  std::uint32_t parts = 0;
  for (Statement part = last_part_; part != none; part = layout_.nodes[part].previous) ++parts;
  const Operator* op = node.kind == Kind::custom ? layout_.instances[node.extra].op.get() : nullptr;
  detail::check_parts(node.kind, node.has(Node::exhaustive), op, parts);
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
  placing.placed = true;
  placing.statement = labelled_ = size();
  for (std::uint32_t k = std::exchange(placing.waiting, none); k != none; k = gotos_[k].next) {
    gotos_[k].target = labelled_;
    find_holder(gotos_[k]);
  }
}

void TreeBuilder::add_entry(Label label) {
  if (state(label).exit != none) detail::fail("an outer label cannot be an entry");
  entries_.push_back(label);
}

Label TreeBuilder::outer_label() {
  const auto exit = static_cast<std::uint32_t>(layout_.exits.size());
  layout_.exits.push_back(detail::first_exit + exit);
  labels_.push_back({.exit = exit, .placed = true});
  return static_cast<Label>(labels_.size() - 1);
}

Tree TreeBuilder::finish() {
  if (open_.size() != 1) detail::fail("a statement was begun and not ended");
  if (labelled_ == size()) detail::fail("a label stands before no statement");
  const bool unplaced = std::ranges::any_of(labels_, [](const LabelState& l) { return l.waiting != none; }) ||
                        std::ranges::any_of(entries_, [&](Label label) { return !state(label).placed; });
  if (unplaced) detail::fail("a label is aimed at and never placed");
  open_.back().parts = any_parts;
  end();

  Tree result{detail::Layout{.slots = layout_.slots,
                             .depth = layout_.depth,
                             .greatest_action = layout_.greatest_action,
                             .has_exceptions = layout_.has_exceptions}};
  detail::Layout& tree = result.layout_;
  hand_over(layout_, tree);
  if (!layout_.instances.empty() || !layout_.exits.empty()) {
    tree.instances.swap(layout_.instances);
    tree.instance_actions.swap(layout_.instance_actions);
    tree.exits.swap(layout_.exits);
  }
  if (!labels_.empty() || !cyclic_operators_.empty()) {
    resolve_and_restart(tree);
  } else {
    restart(tree.nodes[0].action);
  }
  return result;
}

void TreeBuilder::resolve_and_restart(detail::Layout& tree) {
  for (const Label label : entries_) tree.entries.push_back(state(label).statement);
  std::ranges::sort(tree.entries);
  tree.entries.erase(std::ranges::unique(tree.entries).begin(), tree.entries.end());
  for (const Statement entry : tree.entries) gotos_.push_back({.target = entry});
  // A goto into a `try` is refused only now, and must leave the builder ready for the next tree.
  std::vector<detail::Goto> gotos = std::move(gotos_);
  const std::vector<Statement> cyclic_operators = std::move(cyclic_operators_);
  restart(tree.nodes[0].action);
  detail::resolve_gotos(tree, gotos, cyclic_operators);
  gotos.clear();
  gotos_ = std::move(gotos);
}

void detail::check_parts(Kind kind, bool exhaustive, const Operator* op, std::uint32_t parts) {
  if (kind == Kind::custom && parts != op->parts()) {
    fail("operator '" + op->name() + "' takes " + std::to_string(op->parts()) + " parts");
  }
  if (kind == Kind::choice && exhaustive && parts == 0) fail("an exhaustive choice needs a part");
  if (is_loop(kind) && parts != 1) fail("a loop has exactly one part");
  if (kind == Kind::try_catch && parts < 2) fail("a try_catch needs a body and a handler");
  if (kind == Kind::try_finally && parts != 2) fail("a try_finally has exactly two parts");
}

}  // namespace nestflow
