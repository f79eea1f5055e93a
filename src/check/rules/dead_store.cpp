// `dead-store` stands at an assignment to a local variable that no path reads.
#include <algorithm>
#include <set>
#include <utility>

#include "check/allowance.hpp"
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
        allowance_(graph_.size()),
        seen_(graph_.size(), none) {}

  std::vector<Finding::Note> note(Statement store, Variable variable, const std::string& bare_name) {
    const Effects& effects = procedure_.effects;
    const std::string name = "'" + bare_name + "'";
    std::vector<PointGraph::Node> queue{graph_.node(after_first_action(procedure_.tree, store))};
    for (std::size_t next = 0; next < queue.size(); ++next) {
      for (const PointGraph::Edge* arc : graph_.outflow(queue[next], Direction::forward)) {
        if (!allowance_.spend()) return {};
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
  Allowance allowance_;
  std::vector<Statement> seen_;
};

const Effect& first_effect(const Procedure& procedure, Statement s) {
  return procedure.effects[procedure.tree.action(s)];
}

void drop_meant_stores(Review& review, std::vector<Statement>& stores) {
  const Procedure& procedure = review.procedure;
  std::erase_if(stores, [&](Statement s) { return review.source.excuses_store(procedure.tree.action(s)); });
  const Procedure* other = stores.empty() ? nullptr : review.source.reconfigured();
  if (other == nullptr) return;
  std::set<Position> dead_there;
  for (const Statement s : find_dead_stores(*other))
    dead_there.insert(first_effect(*other, s).target_position);
  std::erase_if(
      stores, [&](Statement s) { return !dead_there.contains(first_effect(procedure, s).target_position); });
}

}  // namespace

std::vector<Statement> find_dead_stores(const Procedure& procedure) {
  const Tree& tree = procedure.tree;
  std::vector<Statement> stores;
  sweep(tree, Live(procedure.effects), [&](Point point, const FactSet* live) {
    const Statement s = point.statement;
    if (point != after_first_action(tree, s)) return;
    const Effect& effect = first_effect(procedure, s);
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
  std::vector<Statement> stores = find_dead_stores(procedure);
  std::erase_if(stores, [&](Statement s) { return !review.paths.reached[s]; });
  if (!review.all) drop_meant_stores(review, stores);
  if (stores.empty()) return;

  Losses losses(procedure);
  for (const Statement s : stores) {
    const Effect& effect = first_effect(procedure, s);
    const std::string& name = review.source.name(effect.target);
    review.findings.push_back({effect.target_position, name,
                               "the value assigned to '" + name + "' is never read",
                               losses.note(s, effect.target, name)});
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
