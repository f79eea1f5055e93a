// The reference for exceptions: the same program with gotos for throws, and each `finally` copied out.
#pragma once

#include <utility>
#include <vector>

#include "support/plain_solver.hpp"

namespace nestflow::testing {

// Its further statements perform action 0. An uncaught throw goes to an outer label.
struct CopiedOut {
  Tree tree;
  std::vector<std::pair<Point, Point>> points;  // of `tree`, each with the point that it copies
};

CopiedOut copy_out(const Tree& tree);

// At each point, the meet of the plain solver's values at its copies.
template <class A>
Solution<ValueOf<A>> solve_copied_out(const Tree& tree, const A& analysis) {
  const CopiedOut copied = copy_out(tree);
  const Solution<ValueOf<A>> plain = plain_solve(copied.tree, analysis);
  Solution<ValueOf<A>> solution(tree);
  for (const auto& [copy, original] : copied.points) {
    if (plain.at(copy) == nullptr) continue;
    std::optional<ValueOf<A>> value = *plain.at(copy);
    if (solution.at(original) != nullptr) PlainLattice<A>::meet(value, *solution.at(original));
    solution(original, &*value);
  }
  return solution;
}

}  // namespace nestflow::testing
