#include <algorithm>

#include "cli/solver_choice.hpp"
#include "nestflow/graph/iterative.hpp"
#include "nestflow/graph/meet_over_paths.hpp"

namespace nestflow::cli {

std::vector<std::string> solvers_of(const AnalysisInfo& analysis) {
  if (!analysis.solvers.empty()) return analysis.solvers;
  return {solver_table.begin(), solver_table.end()};
}

SolverChoice::SolverChoice(const Program& program, const Request& request)
    : procedures_(std::max<std::size_t>(program.procedures.size(), 1)), frugal_(request.frugal) {
  const auto* found = std::ranges::find(solver_table, request.solver);
  if (found == solver_table.end()) throw_unknown("solver", request.solver, solvers_of({}));
  solver = static_cast<Solver>(found - solver_table.begin());
}

// A frugal run has one allowance for the program, and a little more for each step.
std::size_t SolverChoice::budget(std::size_t steps) const {
  const std::size_t most = solver == Solver::paths ? MeetOverPaths{}.budget : Simultaneous{}.budget;
  if (!frugal_) return most;
  constexpr std::size_t allowance = 2'000'000;
  constexpr std::size_t per_step = 20;
  return std::min(most,
                  ((solver == Solver::paths ? allowance / procedures_ : allowance)) + (per_step * steps));
}

}  // namespace nestflow::cli
