// `dead-store` stands at an assignment to a local variable that no path reads.
#include <algorithm>
#include <utility>

#include "check/idioms.hpp"
#include "check/rules.hpp"
#include "nestflow/analyses/live.hpp"
#include "nestflow/graph/point_graph.hpp"
#include "nestflow/solver/rosen.hpp"

namespace nestflow::check {
namespace {

// The start of a `for` is followed by its test.
Point after_first_action(const Tree& tree, Statement s) {
  return {s, tree.kind(s) == Kind::for_loop ? Side::test : Side::out};
}

// Finds where the nearest path loses a stored value.
class Losses {
 public:
  explicit Losses(const Procedure& procedure)
      : procedure_(procedure),
        graph_(procedure.tree),
        budget_(Budget::for_warnings(procedure.tree)),
        seen_(graph_.size(), none) {}

  std::vector<Finding::Note> note(Statement store, Variable variable, const std::string& bare_name) {
    const Effects& effects = procedure_.effects;
    const std::string name = "'" + bare_name + "'";
    std::vector<PointGraph::Node> queue{graph_.node(after_first_action(procedure_.tree, store))};
    for (std::size_t next = 0; next < queue.size(); ++next) {
      for (const PointGraph::Edge* arc : graph_.outflow(queue[next], Direction::forward)) {
        if (!budget_.spend()) return {};
        if (arc->step.action != none && effects[arc->step.action].target == variable) {
          const Effect& effect = effects[arc->step.action];
          if (effect.role == Role::declaration) continue;
          return {{effect.target_position, name + " is assigned again here"}};
        }
        if (std::exchange(seen_[arc->to], store) != store) queue.push_back(arc->to);
      }
    }
    return {{procedure_.position, "nothing in '" + procedure_.name + "' reads " + name + " afterwards"}};
  }

 private:
  const Procedure& procedure_;
  PointGraph graph_;
  Budget budget_;
  std::vector<Statement> seen_;
};

const Effect& first_effect(const Procedure& procedure, Statement s) {
  return procedure.effects[procedure.tree.action(s)];
}

// The call whose result is stored, or null.
const Term* stored_call(const Effects& effects, const Effect& store) {
  if (store.value == none) return nullptr;
  Expression e = store.value;
  while (effects.terms()[e].op == Op::convert) --e;
  const Term& top = effects.terms()[e];
  return top.op == Op::call || top.op == Op::call_indirect ? &top : nullptr;
}

void drop_meant_stores(const Procedure& procedure, std::vector<Statement>& stores) {
  const Effects& effects = procedure.effects;
  std::vector<bool> addressed(effects.variables());
  for (const Term& term : stores.empty() ? std::span<const Term>() : effects.terms()) {
    if (term.op == Op::address) addressed[static_cast<Variable>(term.value)] = true;
  }
  std::erase_if(stores, [&](Statement s) {
    const Effect& effect = first_effect(procedure, s);
    if (is_meant_store(procedure, procedure.tree.action(s))) return true;
    if (procedure.storage.empty()) return false;
    // Structures and out-parameters are filled in for order's sake.
    if (written_name(effects, effect.target) != declared_name(effects, effect.target)) return true;
    return (addressed[effect.target] || effects.type(effect.target) == Type::opaque()) &&
           stored_call(effects, effect) == nullptr;
  });
  if (stores.empty() || !procedure.unfolded) return;
  const std::vector<Statement> dead_anyway = find_dead_stores(effects, *procedure.unfolded);
  std::erase_if(stores, [&](Statement s) { return !std::ranges::binary_search(dead_anyway, s); });
}

}  // namespace

std::vector<Statement> find_dead_stores(const Effects& effects, const Tree& tree) {
  std::vector<Statement> stores;
  sweep(tree, Live(effects), [&](Point point, const FactSet* live) {
    const Statement s = point.statement;
    if (point != after_first_action(tree, s)) return;
    const Effect& effect = effects[tree.action(s)];
    if (effect.target != none && effect.role != Role::declaration && !live->contains(effect.target)) {
      stores.push_back(s);
    }
  });
  std::ranges::sort(stores);
  return stores;
}

namespace {

void report_dead_stores(Review& review) {
  const Procedure& procedure = review.procedure;
  std::vector<Statement> stores = find_dead_stores(procedure.effects, procedure.tree);
  std::erase_if(stores, [&](Statement s) {
    if (!review.paths.reached[s]) return true;
    if (procedure.storage.empty()) return false;
    // A `cleanup` function reads its variable where the scope ends. A made-up constant is one field of a
    // structure's initializer.
    const Effect& store = first_effect(procedure, s);
    const Term value = store.value == none ? Term{} : procedure.effects.terms()[store.value];
    return procedure.storage[store.target].exposed || (value.hidden && value.op == Op::integer);
  });
  if (!review.all) drop_meant_stores(procedure, stores);
  if (stores.empty()) return;

  Losses losses(procedure);
  for (const Statement s : stores) {
    const Effect& effect = first_effect(procedure, s);
    const std::string name = written_name(procedure.effects, effect.target);
    std::string message = "the value assigned to '" + name + "' is never read";
    if (const Term* call = stored_call(procedure.effects, effect)) {
      const std::string& callee = review.program->names[static_cast<std::size_t>(call->value)];
      message += callee.empty() ? ", so the result of a call is lost"
                                : ", so the result of '" + callee + "' is lost";
    }
    review.findings.push_back({effect.target_position, declared_name(procedure.effects, effect.target),
                               std::move(message), losses.note(s, effect.target, name)});
  }
}

}  // namespace

Rule dead_store_rule() {
  return {"dead-store",
          "An assignment to a local variable that no path reads",
          "The value is overwritten or goes out of scope before anything reads it, which often means that a "
          "result was not checked or the wrong variable was used. Use the value, or remove the assignment.",
          report_dead_stores,
          /*by_default=*/true,
          /*notes_follow=*/true};
}

}  // namespace nestflow::check
