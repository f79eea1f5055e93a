// The solvers that take one procedure at a time, by name.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <string_view>

namespace nestflow {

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
  Solver solver = Solver::rosen;
  /// If set, it lowers what `Simultaneous` or `MeetOverPaths` may spend on a graph of this many steps.
  std::function<std::size_t(std::size_t steps)> budget{};
};

}  // namespace nestflow
