// Every method's answer in one form.
#pragma once

#include <optional>
#include <vector>

#include "nestflow/concurrent/value_flow.hpp"

namespace nestflow::test {

/// Solves processes by `rosen` with this product; with none, as `solve_directly` does by itself.
template <class A>
concurrent::SystemSolution<A> by_direct(const concurrent::Routes& routes,
                                        std::optional<LoopProduct> product = {}) {
  const concurrent::ProcessSolver<A> solver = [&](const Procedure& procedure,
                                                  const concurrent::Connected<A>& a) {
    return solve(procedure.tree, a, {.products = {product.value_or(LoopProducts{}.everywhere)}});
  };
  concurrent::SystemSolution<A> all{
      {}, {}, concurrent::solve_directly<A>(routes, product ? solver : nullptr).mail};
  for (const Procedure& procedure : routes.program().procedures) {
    all.procedures.push_back(solver(procedure, {all.mail, all.procedures.size()}));
  }
  return all;
}

/// Calls `visit(procedure, point)`, also for sides that a statement lacks.
template <class Visit>
void for_each_point(const Program& program, Visit visit) {
  for (std::size_t k = 0; k < program.procedures.size(); ++k) {
    for (Statement s = 0; s < program.procedures[k].tree.size(); ++s) {
      for (const Side side : {Side::in, Side::out, Side::test}) visit(k, Point{s, side});
    }
  }
}

}  // namespace nestflow::test
