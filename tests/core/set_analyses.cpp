// Rosen's solver against the plain iterative one, on the six set analyses.
#include <doctest/doctest.h>

#include "nestflow/analyses/available.hpp"
#include "nestflow/analyses/busy.hpp"
#include "nestflow/analyses/copies.hpp"
#include "nestflow/analyses/dominators.hpp"
#include "nestflow/analyses/live.hpp"
#include "nestflow/analyses/reaching.hpp"
#include "nestflow/solver/rosen.hpp"
#include "support/plain_solver.hpp"
#include "support/random_tree.hpp"
#include "support/shaped_trees.hpp"

namespace nestflow::testing {
namespace {

template <class A>
void require_plain_answer(const Tree& tree, const A& analysis) {
  Options<FactSet> options;
  const auto one_fact = [&](std::size_t k) {
    FactSet facts(analysis.size());
    if (analysis.size() > 0) facts.insert(static_cast<Fact>(k % analysis.size()));
    return facts;
  };
  for (const Statement entry : tree.entries(0)) {
    if (entry % 3 != 0) options.entries.emplace_back(entry, one_fact(entry));
  }
  if (tree.exits(0).size() > 1) options.exits.emplace_back(0, one_fact(tree.size()));
  REQUIRE(solve(tree, analysis, options) == plain_solve(tree, analysis, options));
}

void require_plain_answers(std::uint32_t seeds, const TreeShape& shape) {
  for (std::uint32_t seed = 0; seed < seeds; ++seed) {
    CAPTURE(seed);
    const auto [tree, effects] = random_procedure(seed, shape);
    require_plain_answer(tree, Live(effects, {0}));
    require_plain_answer(tree, Reaching(effects));
    require_plain_answer(tree, Available(effects));
    require_plain_answer(tree, Busy(effects));
    require_plain_answer(tree, Copies(effects));
    require_plain_answer(tree, Dominators(effects));
  }
}

TEST_CASE("classical programs") { require_plain_answers(500, {.escapes = false, .gotos = false}); }
TEST_CASE("programs with escapes") { require_plain_answers(500, {.gotos = false}); }
TEST_CASE("small programs with jumps") { require_plain_answers(1500, {.statements = 12}); }
TEST_CASE("programs with several entries and exits") { require_plain_answers(500, {.doors = true}); }
TEST_CASE("sets wider than a word") { require_plain_answers(40, {.statements = 300, .variables = 70}); }
TEST_CASE("sets wider than a block") { require_plain_answers(1, {.statements = 16'000, .gotos = false}); }

TEST_CASE("state machines, sparse and too dense to eliminate") {
  for (const std::uint32_t reach : {4U, 1500U}) {
    const auto [tree, effects] = state_machine(1500, reach);
    require_plain_answer(tree, Live(effects));
    require_plain_answer(tree, Reaching(effects));
  }
}

TEST_CASE("deep nesting leaves the caller's stack alone") {
  constexpr std::uint32_t depth = 20'000;
  for (const Nesting nesting : {Nesting::blocks, Nesting::choices, Nesting::whiles, Nesting::gotos}) {
    const auto [tree, effects] = nested(nesting, depth);
    const Solution solution = solve(tree, Dominators(effects));
    // The innermost statements follow one assignment at each level, and one test where there is any.
    const Statement innermost = (3 * depth) + 1;
    const bool tests = nesting == Nesting::choices || nesting == Nesting::whiles;
    CHECK(solution.in(innermost)->count() == (tests ? 2 : 1) * depth);
  }
}

}  // namespace
}  // namespace nestflow::testing
