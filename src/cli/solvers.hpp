// From a solver's name to a call of it.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "nestflow/solver/rosen.hpp"

namespace nestflow::cli {

enum class Solver : std::uint8_t { rosen };

/// In the order of `Solver`.
inline constexpr std::array<std::string_view, 1> solver_table{"rosen"};

/// Throws `Error`.
Solver solver_named(std::string_view name);

template <Analysis A>
Solution<ValueOf<A>> solve_with(Solver /*solver*/, const Tree& tree, const A& analysis,
                                const Options<ValueOf<A>>& options) {
  return solve(tree, analysis, options);
}

/// Produces the value at every point and keeps none.
template <Analysis A>
void sweep_with(Solver /*solver*/, const Tree& tree, const A& analysis, const Options<ValueOf<A>>& options) {
  // The barrier makes the compiler finish each value, though nothing reads it.
  const auto discard = [](Point, const ValueOf<A>* value) { asm volatile("" : : "r"(value) : "memory"); };
  sweep(tree, analysis, discard, options);
}

}  // namespace nestflow::cli
