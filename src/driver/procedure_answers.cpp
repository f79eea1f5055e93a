#include "nestflow/driver/detail/procedure_answers.hpp"

#include <algorithm>

#include "driver/suggest.hpp"
#include "nestflow/driver/load.hpp"

namespace nestflow::driver::internal {

SolverChoice solver_choice(const Program& program, const Request& request, bool closed_form) {
  const auto* found = std::ranges::find(solver_table, request.solver);
  if (found == solver_table.end()) throw_unknown("solver", request.solver, solvers_of({}));
  SolverChoice choice{static_cast<Solver>(found - solver_table.begin())};
  if (request.frugal) {
    // One budget for the program, and a little more for each step.
    constexpr std::size_t whole = 2'000'000;
    constexpr std::size_t per_step = 20;
    // The values of such a lattice, as the equations of `affine`, are dear to meet.
    const std::size_t cost = closed_form ? 64 : 1;
    const std::size_t sharers =
        choice.solver == Solver::paths ? cost * std::max<std::size_t>(program.procedures.size(), 1) : 1;
    choice.budget = [=](std::size_t steps) { return (whole / sharers) + (per_step * steps); };
  }
  return choice;
}

void rethrow_located(const Program& program, const Procedure& procedure, const Request& request) {
  try {
    throw;
  } catch (const NoConvergence& error) {
    const Statement loop = error.loop() < procedure.tree.size() ? error.loop() : 0;
    const auto labels = procedure.labels_of(loop);
    throw InputError(locate(program, position_of(procedure, loop)),
                     "'" + request.analysis + "' does not converge in " +
                         (labels.empty() ? "this loop" : "the loop '" + labels.front() + "'") + " of '" +
                         procedure.name + "'");
  } catch (const OverBudget& error) {
    if (request.frugal) throw;
    throw InputError(locate(program, procedure.position), error.what() + (" in '" + procedure.name + "'"));
  }
}

}  // namespace nestflow::driver::internal
