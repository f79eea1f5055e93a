// A variable is unassigned at a point if some path comes there from the entry, or from its declaration,
// without assigning it. Parameters are assigned on entry.
#include <algorithm>

#include "check/rules.hpp"
#include "nestflow/solver/rosen.hpp"

namespace nestflow::check {
namespace {

struct Unassigned {
  static constexpr Direction direction = Direction::forward;
  static constexpr Confluence confluence = Confluence::some_path;

  const Effects& effects;
  Variable parameters;
  Action second_return;

  std::size_t size() const { return effects.variables(); }
  void boundary(auto& facts) const { facts.insert(parameters, effects.variables()); }
  template <class Set>
  void transfer(Action action, Set& facts) const {
    const Effect& effect = effects[action];
    if (effect.role == Role::declaration) {
      facts.insert(effect.target);
    } else if (effect.target != none) {
      facts.erase(effect.target);
    } else if (action == second_return) {
      facts.erase(0, effects.variables());
    }
  }
};

}  // namespace

Paths find_unassigned(const Procedure& procedure, Action second_return) {
  const Tree& tree = procedure.tree;
  const Effects& effects = procedure.effects;
  Paths paths{std::vector<bool>(tree.size()), false, {}};

  const auto before = [&](Statement s, Action action, const FactSet& unassigned) {
    for (Expression e = effects[action].first_term; e < effects[action].end_term; ++e) {
      const Term& term = effects.terms()[e];
      if (term.op == Op::variable && !term.hidden && unassigned.contains(static_cast<Fact>(term.value))) {
        paths.unassigned.push_back({s, e});
      }
    }
  };
  sweep(tree, Unassigned{effects, procedure.parameters, second_return},
        [&](Point point, const FactSet* value) {
          if (value == nullptr) return;
          const Statement s = point.statement;
          if (point.side == Side::in) {
            paths.reached[s] = true;
            before(s, tree.action(s), *value);
          } else if (point.side == Side::test) {
            before(s, tree.test(s), *value);
          } else if (s == 0) {
            paths.reaches_exit = true;
          } else if (tree.kind(s - 1) == Kind::for_loop) {
            before(s - 1, tree.step(s - 1), *value);
          }
        });
  std::ranges::sort(paths.unassigned, {}, &UnassignedRead::term);
  return paths;
}

}  // namespace nestflow::check
