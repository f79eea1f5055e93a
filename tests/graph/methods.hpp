// The solvers on flow graphs, picked at run time so that each test instantiates them once.
#pragma once

#include <doctest/doctest.h>

#include <array>

#include "nestflow/graph/graham_wegman.hpp"
#include "nestflow/graph/iterative.hpp"
#include "nestflow/graph/kam_ullman.hpp"
#include "nestflow/graph/meet_over_paths.hpp"

namespace nestflow::testing {

enum class Method { worklist, round_robin, simultaneous, kam_ullman, graham_wegman, paths };

inline constexpr std::array solving_methods{Method::worklist, Method::round_robin, Method::simultaneous,
                                            Method::kam_ullman, Method::graham_wegman};

template <class A>
GraphSolution<ValueOf<A>> solve_by(Method method, const FlowGraph& graph, const A& analysis,
                                   const Options<ValueOf<A>>& options = {}) {
  switch (method) {
    case Method::worklist: return solve(Worklist{}, graph, analysis, options);
    case Method::round_robin: return solve(RoundRobin{}, graph, analysis, options);
    case Method::simultaneous: return solve(Simultaneous{}, graph, analysis, options);
    case Method::kam_ullman: return solve(KamUllman{}, graph, analysis, options);
    case Method::graham_wegman: return solve(GrahamWegman{}, graph, analysis, options);
    default: return solve(MeetOverPaths{.rounds = 6, .budget = 300'000}, graph, analysis, options);
  }
}

// The first statement with a point at which `low` is not at most `high`, or `none`. Null is the top.
template <class Value>
Statement first_above(const Tree& tree, const Solution<Value>& low, const Solution<Value>& high) {
  for (Statement s = 0; s < tree.size(); ++s) {
    for (const Side side : {Side::in, Side::out, Side::test}) {
      const Value* x = low.at({s, side});
      const Value* y = high.at({s, side});
      if (y != nullptr && (x == nullptr || Value(*x).meet(*y))) return s;
    }
  }
  return none;
}

}  // namespace nestflow::testing
