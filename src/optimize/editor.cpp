#include "optimize/editor.hpp"

#include <algorithm>

#include "nestflow/tree/builder.hpp"

namespace nestflow::optimize {

Editor::Editor(const Context& whole, Draft& edited)
    : context(whole),
      draft(edited),
      effects(edited.procedure.effects),
      build(edited.procedure.effects),
      draft_(edited),
      tree_(edited.procedure.tree),
      expressions_(whole, edited.procedure) {
  draft_.procedure.statements = {};
  expressions_.catch_up();
  refresh();
  // `copy` makes a negative number one term, which is no rewrite of the text.
  for (Statement s = 0; s < outline_->size(); ++s) {
    for (const Site site : outline_->sites(s)) {
      const auto terms = effects.terms(effect(site));
      const auto is_negative = [](const Term& a, const Term& b) {
        return a.op == Op::integer && b.op == Op::negate;
      };
      if (std::ranges::adjacent_find(terms, is_negative) == terms.end()) continue;
      const Action plain = rewritten(action(site), [&](Expression /*e*/, Operand same) {
        return build.term(same).op == Op::integer ? build.integer(build.term(same).value) : same;
      });
      draft_.origins[plain].first = plain;
      set_action(site, plain);
    }
  }
  refresh();
  edits_ = edits_at_outline_ = 0;
}

void Editor::commit() {
  refresh();
  draft_.changed |= edits_ > 0;
  // The `skip`s that were left for gotos which have gone since.
  for (Statement s = outline_->size(); s-- > 1;) {
    const Handle statement = outline_->handle(s);
    if (exists(s) && is_skip(statement) && !origin(statement).is_written()) erase(statement);
  }
  outline_.reset();
  values_.reset();
  Procedure& procedure = draft_.procedure;
  procedure.tree = tree_.snapshot().tree;
  procedure.statements.resize(procedure.tree.size());
  std::vector<bool> in_tree(effects.actions());
  for (Statement s = 0; s < procedure.tree.size(); ++s) {
    const Action first = procedure.tree.action(s);
    in_tree[first] = true;
    procedure.statements[s] = draft.written.statements[draft.origins[first].source];
    procedure.statements[s].kind = draft.kind(procedure.tree.kind(s), first);
  }
  // The analyses across processes want each `send` and `receive` to be a statement.
  for (Action old = 0; old < effects.actions(); ++old) {
    if (!in_tree[old] && effects[old].channel != none) procedure.effects[old].role = Role::plain;
  }
}

void Editor::refresh() {
  build.clear();
  if (outline_ && edits_at_outline_ == edits_) return;
  outline_.emplace(tree_, effects);
  edits_at_outline_ = edits_;
  expressions_.find_channels(outline_->tree());
}

const Values& Editor::values() { return values_ ? *values_ : values_.emplace(context, draft, *outline_); }

Action Editor::action(Site site) const {
  if (edits_ == edits_at_outline_) return outline_->action(site);
  const Handle statement = outline_->handle(site.statement);
  if (site.part == Site::Part::start) return tree_.action(statement);
  return site.part == Site::Part::test ? tree_.test(statement) : tree_.step(statement);
}

bool Editor::is_skip(Handle statement) const {
  const Effect& own = effects[tree_.action(statement)];
  return tree_.kind(statement) == Kind::simple && own.target == none && effects.terms(own).empty();
}

Operand Editor::pop_operands(const Term& top) {
  boost::container::small_vector<Operand, 4> below;
  for (std::uint32_t left = top.size - 1; left > 0; stack_.pop_back()) {
    below.push_back(stack_.back().operand);
    left -= stack_.back().size;
  }
  std::ranges::reverse(below);
  if (top.op == Op::negate && build.term(below[0]).op == Op::integer)
    return build.integer(*compute(Op::subtract, {0}, {build.term(below[0]).value}));
  return build.make(top, std::span<const Operand>(below.data(), below.size()));
}

Action Editor::add(const Effect& made, Origin from) {
  const Action added = draft_.procedure.effects.add(made);
  if (from.first == none) from.first = added;
  draft_.origins.push_back(from);
  draft_.procedure.effects.seal();
  expressions_.catch_up();
  return added;
}

// The channel is the first expression, and the value the last but for a shared variable that follows it.
Action Editor::add_like(Action old, std::span<const Operand> tops) {
  Effect made = effects[old];
  const Effect first = build.evaluate(tops.front());
  const Effect last = tops.size() > 1 ? build.evaluate(tops.back()) : first;
  made.first_term = first.first_term;
  made.end_term = last.end_term;
  if (made.channel != none) made.channel = first.value;
  const bool place_last = made.place != none && made.place != effects[old].first_term;
  if (made.value != none) made.value = place_last ? first.value : last.value;
  if (made.place != none) made.place = place_last ? last.value : first.value;
  return add(made, draft.origins[old]);
}

Action Editor::add_near(Handle statement, Placement placement, const Effect& made) {
  const Origin& near = origin(statement);
  return add(made, {.source = near.source,
                    .first = none,
                    .lifted_from = near.lifted_from,
                    .placement = near.is_written() ? placement : near.placement});
}

Variable Editor::new_temporary() {
  return draft_.procedure.effects.add_variable(std::string("$") += std::to_string(effects.variables()));
}

void Editor::set_action(Site site, Action action) {
  ++edits_;
  const Handle statement = outline_->handle(site.statement);
  switch (site.part) {
    case Site::Part::start: return tree_.set_action(statement, action);
    case Site::Part::test: return tree_.set_test(statement, action);
    case Site::Part::step: return tree_.set_step(statement, action);
  }
}

Handle Editor::wrap(Handle statement) {
  const Handle block = tree_.wrap(statement, add_near(statement, Placement::beside));
  origin(block).lifted_from = none;
  return block;
}

void Editor::insert_before(Statement s, Variable target, Operand value) {
  ++edits_;
  const Handle anchor = outline_->handle(s);
  std::vector<Handle> jumps = tree_.jumps_to(anchor);
  const auto gotos =
      std::ranges::count(jumps, Side::in, [&](Handle jump) { return tree_.target(jump).side; });
  if (gotos > 0 && gotos < std::ssize(jumps)) {
    // One label may serve a goto and a leave, so it goes on a block round both statements.
    const Handle block = wrap(anchor);
    for (const Handle jump : std::exchange(jumps, {})) tree_.retarget(jump, {block, tree_.target(jump).side});
  } else if (tree_.kind(tree_.parent(anchor)) != Kind::sequence) {
    wrap(anchor);
  }
  const Handle made =
      tree_.insert(Place::before(anchor), add_near(anchor, Placement::beside, build.assign(target, value)));
  if (gotos == 0) return;
  for (const Handle jump : jumps) tree_.retarget(jump, {made});
}

void Editor::insert_after(Statement s, Variable target, Operand value) {
  ++edits_;
  const Handle anchor = outline_->handle(s);
  if (tree_.kind(tree_.parent(anchor)) != Kind::sequence) wrap(anchor);
  tree_.insert(Place::after(anchor), add_near(anchor, Placement::beside, build.assign(target, value)));
}

void Editor::replace(Statement s, Variable target, Operand value) {
  ++edits_;
  const Handle old = outline_->handle(s);
  tree_.replace(old, add_near(old, Placement::instead, build.assign(target, value)));
}

void Editor::replace_by_if(Statement s, Operand condition, Variable target, Operand value) {
  ++edits_;
  const Handle old = outline_->handle(s);
  TreeBuilder fragment;
  fragment.begin_choice(add_near(old, Placement::instead, build.test(condition)));
  fragment.simple(add_near(old, Placement::instead, build.assign(target, value)));
  fragment.end();
  tree_.replace(old, fragment.finish());
}

void Editor::erase(Statement s) { erase(outline_->handle(s)); }

void Editor::erase(Handle statement) {
  ++edits_;
  // The `begin … end` of a procedure is its written statement 1, and stays.
  const auto is_whole_body = [&](Handle block) {
    return origin(block).source == 1 && origin(block).is_written() &&
           draft.procedure.position < draft.written.statements[1].start;
  };
  for (Handle parent;; statement = parent) {
    parent = tree_.parent(statement);
    if (tree_.kind(parent) != Kind::sequence || !tree_.jumps_to(statement).empty()) break;
    tree_.remove(statement);
    if (parent == tree_.root() || tree_.first_part(parent) || is_whole_body(parent)) return;
  }
  tree_.replace(statement, add_near(statement, Placement::instead));
}

void Editor::lift(Statement whole, Statement part) {
  const Handle old = outline_->handle(whole), heir = outline_->handle(part);
  const bool empty = is_skip(heir) || (tree_.kind(heir) == Kind::sequence && !tree_.first_part(heir));
  const bool only_leaves = tree_.kind(heir) == Kind::jump && tree_.target(heir) == JumpTarget{old, Side::out};
  if ((empty || only_leaves) && !outline_->is_entered(whole)) return erase(old);
  if (only_leaves) return erase(heir);
  ++edits_;
  const Origin& outer = origin(old);
  origin(heir).lifted_from = outer.lifted_from != none ? outer.lifted_from : outer.source;
  tree_.replace(old, heir);
}

void Editor::aim_like(Handle jump, Handle model) {
  ++edits_;
  origin(jump).named_by = origin(model).named_by;
  tree_.retarget(jump, tree_.target(model));
}

}  // namespace nestflow::optimize
