#include "cli/solvers.hpp"

#include <algorithm>

#include "cli/catalog.hpp"

namespace nestflow::cli {

std::vector<std::string> solver_names() { return {solver_table.begin(), solver_table.end()}; }

Solver solver_named(std::string_view name) {
  const auto* found = std::ranges::find(solver_table, name);
  if (found == solver_table.end()) throw_unknown("solver", name, solver_names());
  return static_cast<Solver>(found - solver_table.begin());
}

}  // namespace nestflow::cli
