// Reuses the value of an expression that was evaluated before.
#include <algorithm>

#include "optimize/rewrites/motion.hpp"
#include "optimize/rewrites/substitution.hpp"
#include "optimize/rewrites/wording.hpp"

namespace nestflow::optimize {
namespace {

// What may fail must still be the first thing to fail.
bool can_go_first(const Editor& editor, const Evaluation& evaluation) {
  const Expressions& expressions = editor.expressions();
  if (expressions.is_safe(evaluation.expression)) return true;
  const Expression first = editor.effects[editor.outline().action({evaluation.statement})].first_term;
  Expression end = evaluation.expression + 1 - editor.term(evaluation.expression).size;
  while (end > first && expressions.is_safe(end - 1)) end -= editor.term(end - 1).size;
  return end == first;
}

// Saves the first of each run of equal evaluations between which none of their variables changes.
void save_runs(Editor& editor, std::span<const Evaluation> equal, Temporaries& temporaries) {
  const auto is_free = [&](const Evaluation& evaluation) {
    return !temporaries.is_taken(evaluation.expression);
  };
  for (auto first = equal.begin(); first != equal.end();) {
    if (!is_free(*first) || !can_go_first(editor, *first)) {
      ++first;
      continue;
    }
    const auto end = std::find_if(first, equal.end(), [&](const Evaluation& later) {
      return editor.outline().changes(first->expression, first->statement, later.statement);
    });
    if (std::count_if(first, end, is_free) > 1) {
      const Variable temporary = temporaries.save(first->statement, first->expression, first->statement,
                                                  " is saved in ", "it is sure to be evaluated again");
      for (; first != end; ++first) temporaries.use({first->statement}, first->expression, temporary);
    }
    first = end;
  }
}

}  // namespace

Action reuse_available_values(Editor& editor, Holders& holders, Statement s, Action action) {
  const Effect effect = editor.effects[action];
  std::vector<std::pair<Expression, Variable>> found;  // from right to left
  for (Expression end = effect.end_term; end > effect.first_term;) {
    const Expression e = --end;
    if (!editor.expressions().is_reusable(e) || (e == effect.value && editor.kind(s) == "call")) continue;
    const Variable holder = holders.holder_of(e);
    if (holder == none) continue;
    editor.remark(s, [&] {
      const std::string& name = editor.draft.name(holder);
      return std::pair(quoted(editor, e) + " becomes '" + name + "'", "its value is available in " + name);
    });
    found.emplace_back(e, holder);
    end -= editor.term(e).size - 1;
  }
  if (found.empty()) return action;
  return editor.rewritten(action, [&](Expression e, Operand same) {
    const auto at =
        std::ranges::lower_bound(found, e, std::greater(), &std::pair<Expression, Variable>::first);
    return at != found.end() && at->first == e ? editor.build.variable(at->second) : same;
  });
}

// A temporary costs one assignment, so it is made only where a second evaluation is sure to repay that.
void save_repeated_expressions(Editor& editor) {
  const std::vector<Evaluation> all = evaluations_of(editor);
  std::vector<std::span<const Evaluation>> groups;
  for (auto first = all.begin(); first != all.end();) {
    const auto end = std::find_if(first, all.end(), [&](const Evaluation& other) {
      return other.region != first->region || other.number != first->number;
    });
    if (end - first > 1) groups.emplace_back(first, end);
    first = end;
  }
  // The largest first: what is repeated only inside them needs no temporary.
  std::ranges::sort(groups, {}, [&](std::span<const Evaluation> equal) {
    return std::tuple(~editor.term(equal[0].expression).size, equal[0].statement, equal[0].expression);
  });
  Temporaries temporaries(editor);
  for (const std::span<const Evaluation> equal : groups) save_runs(editor, equal, temporaries);
  temporaries.replace_uses();
}

}  // namespace nestflow::optimize
