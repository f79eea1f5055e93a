#include "solving.hpp"

#include <algorithm>

#include "nestflow/graph/graham_wegman.hpp"
#include "nestflow/graph/iterative.hpp"
#include "nestflow/graph/meet_over_paths.hpp"
#include "nestflow/solver/rosen.hpp"

namespace nestflow::testing {

ConstantSolution constants_by_rosen(const Procedure& procedure, const LoopProducts& products) {
  return solve(procedure.tree, Constants(procedure.effects), {.products = products});
}

ConstantSolution constants_by_worklist(const Procedure& procedure) {
  return solve(Worklist{}, procedure.tree, Constants(procedure.effects));
}

std::optional<ConstantSolution> constants_over_paths(const Procedure& procedure) {
  try {
    return solve(MeetOverPaths{.rounds = 12, .budget = 200'000}, procedure.tree,
                 Constants(procedure.effects));
  } catch (const OverBudget&) {
    return std::nullopt;
  }
}

RangeSolution ranges_by_rosen(const Procedure& procedure, const LoopProducts& products) {
  return solve(procedure.tree, Ranges(procedure.effects), {.products = products});
}

RangeSolution ranges_by_worklist(const Procedure& procedure) {
  return solve(Worklist{}, procedure.tree, Ranges(procedure.effects));
}

ConstantSolution constants_by_elimination(const Procedure& procedure) {
  return solve(GrahamWegman{}, procedure.tree, Constants(procedure.effects));
}

RangeSolution ranges_by_elimination(const Procedure& procedure) {
  return solve(GrahamWegman{}, procedure.tree, Ranges(procedure.effects));
}

std::vector<Point> points_of(const Tree& tree) {
  std::vector<Point> points;
  for (Statement s = 0; s < tree.size(); ++s) {
    points.insert(points.end(), {{s, Side::in}, {s, Side::out}});
    if (tree.has_test_point(s)) points.push_back({s, Side::test});
  }
  return points;
}

Statement labelled(const Procedure& procedure, const std::string& label) {
  for (Statement s = 0; s < procedure.tree.size(); ++s) {
    if (std::ranges::count(procedure.labels_of(s), label) > 0) return s;
  }
  throw Error("no label " + label);
}

}  // namespace nestflow::testing
