// A variable is unassigned at a point if some path comes there from the entry, or from its declaration,
// without assigning it. Parameters are assigned on entry, and what may change a variable counts as assigning
// it.
#include <algorithm>

#include "check/rules.hpp"
#include "nestflow/solver/rosen.hpp"

namespace nestflow::check {
namespace {

// A call that leaves a variable alone when it fails.
Passing fallible_call(const Effects& effects, const Effect& effect, const Access& access,
                      const CalleeSummaries& callees) {
  const Passing passing = passing_of(effects, effect, access.by, callees);
  return passing.use != nullptr && !passing.use->skipped_for.empty() ? passing : Passing{};
}

struct Unassigned {
  static constexpr Direction direction = Direction::forward;
  static constexpr Confluence confluence = Confluence::some_path;

  const Procedure& procedure;
  const CalleeSummaries& callees;

  std::size_t size() const { return procedure.effects.variables(); }
  void boundary(auto& facts) const { facts.insert(procedure.parameters, procedure.effects.variables()); }
  void transfer(Action action, auto& facts) const {
    const Effects& effects = procedure.effects;
    const Effect& effect = effects[action];
    if (effect.role == Role::declaration) return effects.kills(action).insert_into(facts);
    if (effect.target != none) facts.erase(effect.target);
    for (const Access& access : effects.accesses(effect)) {
      if (access.changes() && fallible_call(effects, effect, access, callees).use == nullptr)
        facts.erase(access.first, access.end);
    }
    if (action == procedure.second_return) facts.erase(0, effects.variables());
  }
};

}  // namespace

Assignment assignment_of(const Procedure& procedure, const CalleeSummaries& callees, Action action,
                         Variable first, Variable end) {
  const Effect& effect = procedure.effects[action];
  const Assignment sure{effect.role == Role::declaration ? Assignment::Kind::declares
                                                         : Assignment::Kind::assigns};
  if ((first <= effect.target && effect.target < end) || action == procedure.second_return) return sure;
  Assignment assignment;
  for (const Access& access : procedure.effects.accesses(effect)) {
    if (!access.changes() || access.end <= first || end <= access.first) continue;
    const Passing passing = fallible_call(procedure.effects, effect, access, callees);
    if (passing.use == nullptr) return sure;
    assignment = {Assignment::Kind::assigns, passing.use, passing.call};
  }
  return assignment;
}

Paths find_unassigned(const Procedure& procedure, const Tree& tree, const CalleeSummaries& callees) {
  const Effects& effects = procedure.effects;
  Paths paths{std::vector<bool>(tree.size())};

  const auto before = [&](Statement s, Action action, const FactSet& unassigned) {
    const Effect& effect = effects[action];
    for (Expression e = effect.first_term; e < effect.end_term; ++e) {
      const Term& term = effects.terms()[e];
      const auto v = static_cast<Variable>(term.value);
      if (term.op == Op::variable && !term.hidden && unassigned.contains(v)) {
        paths.unassigned.push_back({s, action, {Access::Kind::read, v, v + 1, term.position, e}});
      }
    }
    for (const Access& access : effects.accesses(effect)) {
      Variable v = access.first;
      while (access.kind == Access::Kind::read && v < access.end && unassigned.contains(v)) ++v;
      if (v == access.end) paths.unassigned.push_back({s, action, access});
    }
  };
  sweep(tree, Unassigned{procedure, callees}, [&](Point point, const FactSet* value) {
    if (value == nullptr) return;
    const Statement s = point.statement;
    if (point.side == Side::in) {
      paths.reached[s] = true;
      before(s, tree.action(s), *value);
    } else if (point.side == Side::test) {
      before(s, tree.test(s), *value);
    } else if (s != 0 && tree.kind(s - 1) == Kind::for_loop) {
      before(s - 1, tree.step(s - 1), *value);
    }
  });
  std::ranges::sort(paths.unassigned, {},
                    [](const UnassignedRead& found) { return std::pair(found.read.by, found.read.first); });
  return paths;
}

}  // namespace nestflow::check
