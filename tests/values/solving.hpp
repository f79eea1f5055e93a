// The solvers, instantiated once for all tests in this folder.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "nestflow/analyses/constants.hpp"
#include "nestflow/analyses/program.hpp"
#include "nestflow/analyses/ranges.hpp"
#include "nestflow/solver/options.hpp"
#include "nestflow/solver/solution.hpp"

namespace nestflow::testing {

inline constexpr std::array all_products{LoopProduct::closure, LoopProduct::graham_wegman, LoopProduct::orbit,
                                         LoopProduct::widening};

using ConstantSolution = Solution<Constants::Value>;
using RangeSolution = Solution<Ranges::Value>;

ConstantSolution constants_by_rosen(const Procedure& procedure, const LoopProducts& products = {});
ConstantSolution constants_by_worklist(const Procedure& procedure);
ConstantSolution constants_by_elimination(const Procedure& procedure);
// Nothing if there are too many paths.
std::optional<ConstantSolution> constants_over_paths(const Procedure& procedure);
RangeSolution ranges_by_rosen(const Procedure& procedure, const LoopProducts& products = {});
RangeSolution ranges_by_worklist(const Procedure& procedure);
RangeSolution ranges_by_elimination(const Procedure& procedure);

std::vector<Point> points_of(const Tree& tree);
Statement labelled(const Procedure& procedure, const std::string& label);

// Null, where nothing arrives, is above every value.
template <class Value>
bool at_most(const Value* x, const Value* y) {
  return y == nullptr || (x != nullptr && below(*x, *y));
}

}  // namespace nestflow::testing
