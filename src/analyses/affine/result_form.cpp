// Equations between old and new values need no second domain: a variable more holds each argument as it came
// in, and one the result.
#include "analyses/affine/result_form.hpp"

#include <algorithm>
#include <utility>

#include "analyses/affine/actions.hpp"

namespace nestflow::detail {
namespace {

struct Returned {
  Point before;
  AffineForm form;
};

// The variables on which the results depend through affine assignments. It stops just past the limit.
std::vector<Variable> backward_slice(const AffineActions& actions, std::span<const Returned> results) {
  std::vector<Variable> slice;
  const auto add = [&](const AffineForm& form) {
    for (const auto& term : form.terms) {
      if (slice.size() <= most_affine_variables && std::ranges::find(slice, term.first) == slice.end()) {
        slice.push_back(term.first);
      }
    }
  };
  for (const Returned& result : results) add(result.form);
  // NOLINTNEXTLINE(modernize-loop-convert): the slice grows meanwhile
  for (std::size_t k = 0; k < slice.size(); ++k) {
    for (const AffineActions::Assignment& assignment : actions.assignments) {
      if (assignment.target == slice[k]) add(assignment.form);
    }
  }
  return slice;
}

// Whether the results speak only of parameters that keep their values, as most that are affine do.
bool only_unchanged_parameters(const Procedure& procedure, std::span<const Returned> results) {
  std::vector<bool> changed(procedure.parameters);
  for (Action action = 0; action < procedure.effects.actions(); ++action) {
    if (const Variable target = procedure.effects[action].target; target < changed.size())
      changed[target] = true;
  }
  return std::ranges::all_of(results, [&](const Returned& result) {
    return std::ranges::all_of(result.form.terms, [&](const auto& term) {
      return term.first < changed.size() && !changed[term.first];
    });
  });
}

std::optional<AffineForm> solve_for_result(const Procedure& procedure, std::span<const Returned> results,
                                           const ProcedureSummaries& summaries, const RangeSolution& ranges) {
  AffineActions actions(procedure.effects, &summaries);
  actions.read_tree(procedure.tree, ranges);
  const std::vector<Variable> slice = backward_slice(actions, results);
  if (slice.size() > most_affine_variables) return std::nullopt;
  actions.groups.assign(procedure.effects.variables(), none);
  for (const Variable variable : slice) actions.groups[variable] = 0;
  // A counter that decides the number of rounds matters too, though the result is not computed from it.
  std::size_t members = slice.size();
  for (const AffineActions::Assignment& counter : actions.assignments) {
    if (counter.loop != none && counter.steps() && actions.groups[counter.target] == none &&
        members < most_affine_variables) {
      actions.groups[counter.target] = 0;
      ++members;
    }
  }
  actions.find_loop_exits(procedure.tree, ranges);

  const Variable result = procedure.effects.variables();
  const Variable first_argument = result + 1;
  std::vector<Variable> arguments;
  Equations start = Equations::bottom();
  for (Variable parameter = 0; parameter < procedure.parameters; ++parameter) {
    if (actions.groups[parameter] == none) continue;
    arguments.push_back(first_argument + parameter);
    start.assign(arguments.back(), {{{parameter, 1}}});
  }
  Affine::Value entry = Affine::boundary();
  entry.set(0, start);
  const Solution<Affine::Value> solution = actions.solve_on_values(procedure.tree, std::move(entry));

  Equations all = Equations::top();
  for (const Returned& returned : results) {
    if (solution.at(returned.before) == nullptr) continue;
    Equations here = (*solution.at(returned.before))[0];
    here.assign(result, returned.form);
    all.meet(here);
  }
  std::optional<AffineForm> form = all.express(result, arguments);
  if (form) {
    for (auto& term : form->terms) term.first -= first_argument;
  }
  return form;
}

}  // namespace

std::optional<AffineForm> result_form(const Procedure& procedure, std::span<const ProcedureExit> exits,
                                      const ProcedureSummaries& summaries, const RangeSolution& ranges) {
  const Effects& effects = procedure.effects;
  const Ranges analysis(effects, summaries.results<RangeDomain>());
  std::vector<Returned> results;
  for (const ProcedureExit& exit : exits) {
    const Ranges::Value* const state = ranges.at(exit.before);
    const Expression value = exit.action == none ? none : effects[exit.action].value;
    if (state == nullptr || (value != none && analysis.evaluate(value, *state) == Range::top())) continue;
    std::optional<Linearized> found =
        value == none ? Linearized{} : linearize(effects, value, &summaries, state);
    if (!found) return std::nullopt;
    results.push_back({exit.before, std::move(found->form)});
  }
  if (results.empty()) return std::nullopt;
  if (!only_unchanged_parameters(procedure, results))
    return solve_for_result(procedure, results, summaries, ranges);
  const auto differs = [&](const Returned& other) { return other.form != results[0].form; };
  if (std::ranges::any_of(results, differs)) return std::nullopt;
  return results[0].form;
}

}  // namespace nestflow::detail
