// Cost grows steeply with the variables that an equation may link, so they are kept in small groups.
#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <utility>

#include "analyses/affine/actions.hpp"

namespace nestflow::detail {
namespace {

// Up to this many variables cost so little that they all form one group, linked or not.
constexpr std::size_t most_variables_ungrouped = 8;

using Variables = boost::container::small_vector<Variable, most_affine_variables + 1>;

// Disjoint sets, none larger than `most_affine_variables`. That bounds the depth of their trees too.
class VariableGroups {
 public:
  explicit VariableGroups(std::size_t variables) : parents_(variables, none), sizes_(variables, 1) {}

  void add(Variable variable) {
    if (parents_[variable] == none) parents_[variable] = variable;
  }
  bool has(Variable variable) const { return parents_[variable] != none; }

  // Does nothing if the group would be too large.
  void unite(Variables members) {
    for (Variable& member : members) member = root(member);
    std::sort(members.begin(), members.end());
    members.erase(std::unique(members.begin(), members.end()), members.end());
    std::uint32_t size = 0;
    for (const Variable member : members) size += sizes_[member];
    if (members.empty() || size > most_affine_variables) return;
    for (const Variable member : members) parents_[member] = members[0];
    sizes_[members[0]] = size;
  }

  std::vector<std::uint32_t> finish() && {
    for (Variable v = 0; v < parents_.size(); ++v) {
      if (has(v)) parents_[v] = parents_[parents_[v]];
    }
    return std::move(parents_);
  }

 private:
  Variable root(Variable variable) const {
    while (parents_[variable] != variable) variable = parents_[variable];
    return variable;
  }

  std::vector<std::uint32_t> parents_, sizes_;
};

// First those of each loop, and then with those of the loops around it. Counters in no loop may be on a cycle
// of gotos, and count as one more loop then.
void unite_counters(const AffineActions& actions, const Tree* tree, VariableGroups& groups) {
  const std::size_t statements = tree != nullptr ? tree->size() : 1;
  bool jumps = tree == nullptr;
  for (Statement s = 0; s < statements && !jumps; ++s) jumps = tree->jump_bearing(s);
  std::vector<Variable> last_counter(statements, none);
  const auto step = [&](Statement loop, Variable counter) {
    if (last_counter[loop] != none) groups.unite({last_counter[loop], counter});
    last_counter[loop] = counter;
  };
  for (const AffineActions::Assignment& assignment : actions.assignments) {
    if (!assignment.steps() || (assignment.loop == none && !jumps)) continue;
    step(assignment.loop == none ? 0 : assignment.loop, assignment.target);
  }
  std::vector<Statement> loops;  // that are open, and have counters
  for (Statement s = 1; s < statements; ++s) {
    if (last_counter[s] == none) continue;
    while (!loops.empty() && tree->end(loops.back()) <= s) loops.pop_back();
    if (!loops.empty()) groups.unite({last_counter[loops.back()], last_counter[s]});
    loops.push_back(s);
  }
}

// A comparison is affine if it has only sums and multiples below it.
void unite_compared(const Effects& effects, const Effect& effect, VariableGroups& groups) {
  for (Expression top = effect.first_term; top < effect.end_term; ++top) {
    if (!is_comparison(effects.terms()[top].op)) continue;
    Variables members;
    const auto operands = effects.terms(top).first(effects.terms()[top].size - 1);
    const bool affine = std::all_of(operands.rbegin(), operands.rend(), [&](const Term& term) {
      if (term.op == Op::variable) members.push_back(static_cast<Variable>(term.value));
      return term.op <= Op::variable || term.op == Op::negate ||
             (term.op >= Op::add && term.op <= Op::multiply);
    });
    if (!affine || std::none_of(members.begin(), members.end(), [&](Variable v) { return groups.has(v); }))
      continue;
    for (const Variable member : members) groups.add(member);
    groups.unite(std::move(members));
  }
}

}  // namespace

std::vector<std::uint32_t> group_variables(const AffineActions& actions, const Tree* tree) {
  if (actions.assignments.empty()) return {};
  const Effects& effects = *actions.effects;
  VariableGroups groups(effects.variables());
  for (const AffineActions::Assignment& assignment : actions.assignments) {
    Variables members{assignment.target};
    for (const auto& term : assignment.form.terms) members.push_back(term.first);
    for (const Variable member : members) groups.add(member);
    if (members.size() > 1) groups.unite(std::move(members));
  }
  Variables all;
  for (Variable v = 0; v < effects.variables() && all.size() <= most_variables_ungrouped; ++v) {
    if (groups.has(v)) all.push_back(v);
  }
  if (all.size() <= most_variables_ungrouped) {
    groups.unite(std::move(all));
  } else {
    unite_counters(actions, tree, groups);
  }
  for (Action action = 0; action < actions.meanings.size(); ++action) {
    if (actions.meanings[action].seen) unite_compared(effects, effects[action], groups);
  }
  return std::move(groups).finish();
}

}  // namespace nestflow::detail
