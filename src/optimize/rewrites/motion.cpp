#include "optimize/rewrites/motion.hpp"

#include <algorithm>

#include "optimize/rewrites/wording.hpp"

namespace nestflow::optimize {

std::vector<Expression> sure_expressions(const Editor& editor, Action action) {
  const auto terms = editor.effects.terms();
  std::vector<Expression> found;
  for (Expression end = editor.effects[action].end_term; end > editor.effects[action].first_term;) {
    --end;
    if (editor.expressions().is_reusable(end)) found.push_back(end);
    if (is_shortcut(terms[end].op)) end -= terms[end - 1].size;
  }
  std::ranges::sort(found, {}, [&](Expression e) { return std::pair(e + 1 - terms[e].size, ~e); });
  return found;
}

std::vector<Evaluation> evaluations_of(const Editor& editor) {
  const Outline& outline = editor.outline();
  std::vector<Evaluation> found;
  for (Statement s = 0; s < outline.size(); ++s) {
    const std::uint32_t region = outline.region({s});
    if (region == none) continue;
    const Action action = outline.action({s});
    for (const Expression e : sure_expressions(editor, action)) {
      // The value of a call statement is not used.
      if (e != editor.effects[action].value || editor.kind(s) != "call")
        found.push_back({region, editor.expressions().numbers()[e], s, e});
    }
  }
  std::ranges::sort(found);
  return found;
}

bool is_brief(const Editor& editor, Statement loop, std::uint64_t rounds) {
  const Outline& outline = editor.outline();
  const Tree& tree = outline.tree();
  const Statement last = tree.end(loop) - 1;
  if (tree.kind(last) == Kind::jump && outline.owner(last) == loop && outline.runs_every_round(last)) {
    const Statement target = tree.target(last).statement;
    if (target <= loop || target > last) return true;
  }
  if (tree.kind(loop) != Kind::for_loop) return false;
  const Term first = editor.term(editor.effects[tree.action(loop)].value);
  const Term limit = editor.term(Effects::right(editor.effects[tree.test(loop)].value));
  if (first.op != Op::integer || limit.op != Op::integer) return false;
  const auto [low, high] = std::minmax(first.value, limit.value);
  return static_cast<std::uint64_t>(high) - static_cast<std::uint64_t>(low) < rounds - 1;
}

// The temporary costs one assignment.
bool pays_before(const Editor& editor, Statement loop, Expression e) {
  const bool one_operation = editor.term(e).size <= 3 && editor.term(e).op != Op::call;
  return !editor.outline().is_entered(loop) && !is_brief(editor, loop, one_operation ? 3 : 2);
}

Variable Temporaries::save(Statement s, Expression e, Statement anchor, const char* done, const char* why) {
  const Variable temporary = editor_.new_temporary();
  editor_.remark(s,
                 [&] { return std::pair(quoted(editor_, e) + done + editor_.draft.name(temporary), why); });
  editor_.insert_before(anchor, temporary, editor_.copy(e));
  return temporary;
}

void Temporaries::use(Site site, Expression e, Variable temporary) {
  for (Expression part = e + 1 - editor_.term(e).size; part <= e; ++part) taken_[part] = true;
  uses_.emplace(e, temporary);
  sites_.push_back(site);
}

void Temporaries::replace_uses() {
  for (const Site site : sites_) {
    const Action old = editor_.outline().action(site);
    if (editor_.action(site) != old) continue;
    editor_.set_action(site, editor_.rewritten(old, [&](Expression e, Operand same) {
      const auto found = uses_.find(e);
      return found == uses_.end() ? same : editor_.build.variable(found->second);
    }));
  }
}

}  // namespace nestflow::optimize
