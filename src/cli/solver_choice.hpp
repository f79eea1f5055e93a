// The solvers that take one procedure at a time.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "nestflow/driver/catalog.hpp"

namespace nestflow::cli {

enum class Solver : std::uint8_t {
  rosen,
  graham_wegman,
  worklist,
  round_robin,
  kam_ullman,
  simultaneous,
  paths
};

/// In the order of `Solver`.
inline constexpr std::array<std::string_view, 7> solver_table{
    "rosen", "graham-wegman", "worklist", "round-robin", "kam-ullman", "simultaneous", "meet-over-paths"};

struct SolverChoice {
  /// Throws `Error` for a name that is not in the table.
  SolverChoice(const Program& program, const Request& request);

  /// What `Simultaneous` or `MeetOverPaths` may spend on a graph of this many steps.
  std::size_t budget(std::size_t steps) const;

  Solver solver;

 private:
  std::size_t procedures_;
  bool frugal_;
};

}  // namespace nestflow::cli
