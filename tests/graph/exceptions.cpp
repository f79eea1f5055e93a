// The solvers on flow graphs, on `try`, handlers and `finally`.
#include <doctest/doctest.h>

#include "graph/methods.hpp"
#include "nestflow/analyses/live.hpp"
#include "nestflow/analyses/reaching.hpp"
#include "support/copy_out.hpp"
#include "support/random_tree.hpp"
#include "support/sanitized.hpp"

namespace nestflow::testing {
namespace {

TEST_CASE("every solver on graphs keeps the exits of a finally apart") {
  for (std::uint32_t seed = 0; seed < (test::sanitized ? 60U : 400U); ++seed) {
    CAPTURE(seed);
    const RandomProcedure made = random_procedure(seed, {.statements = 8 + (seed % 40), .exceptions = true});
    const FlowGraph graph(made.tree);
    const auto require_same = [&](const auto& analysis) {
      const Solution<FactSet> wanted = solve_copied_out(made.tree, analysis);
      for (const Method method : solving_methods) REQUIRE(solve_by(method, graph, analysis) == wanted);
    };
    require_same(Live(made.effects, {0}));
    require_same(Reaching(made.effects));
  }
}

}  // namespace
}  // namespace nestflow::testing
