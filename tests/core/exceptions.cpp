// `try`, handlers and `finally`, against the same programs with each `finally` copied out.
#include <doctest/doctest.h>

#include "nestflow/analyses/live.hpp"
#include "nestflow/analyses/reaching.hpp"
#include "nestflow/solver/rosen.hpp"
#include "nestflow/tree/builder.hpp"
#include "support/copy_out.hpp"
#include "support/random_tree.hpp"
#include "support/sanitized.hpp"
#include "support/shuffle.hpp"

namespace nestflow::testing {
namespace {

TEST_CASE("exceptions give the answers of the program with each finally copied out") {
  for (std::uint32_t seed = 0; seed < (test::sanitized ? 150U : 1500U); ++seed) {
    CAPTURE(seed);
    const auto [tree, effects] = random_procedure(seed, {.statements = 8 + (seed % 50), .exceptions = true});
    const auto require_same = [&](const auto& analysis) {
      REQUIRE(solve(tree, analysis) == solve_copied_out(tree, analysis));
    };
    require_same(Live(effects, {0}));
    require_same(Reaching(effects));
    require_same(GuardedShuffle<Direction::forward>{});
    require_same(GuardedShuffle<Direction::backward>{});
  }
}

TEST_CASE("a finally does not mix its exits") {
  Effects effects;
  const Variable x = effects.add_variable("x");
  const Action first = effects.add({.target = x});
  const Action second = effects.add({.target = x});
  effects.seal();
  // x := 1; left: begin try begin if … then leave left; x := 2 end finally skip; after: skip end
  TreeBuilder builder;
  builder.simple(first);
  const Statement left = builder.begin_sequence(0);
  builder.begin_try_finally(0);
  builder.begin_sequence(0);
  builder.begin_choice(0);
  builder.leave(0, left);
  builder.end();
  builder.simple(second);
  builder.end();
  const Statement finally = builder.simple(0);
  builder.end();
  const Statement after = builder.simple(0);
  builder.end();
  const Solution solution = solve(builder.finish(), Reaching(effects));
  CHECK(solution.in(finally)->count() == 2);
  CHECK(solution.in(after)->count() == 1);
  CHECK(solution.out(left)->count() == 2);
}

TEST_CASE("path bits pass through finally parts") {
  for (std::uint32_t seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    const Tree tree = random_procedure(seed, {.statements = 15, .exceptions = true}).tree;
    const CopiedOut copied = copy_out(tree);
    const std::vector<bool> bits = tree.path_bits(0, 0);
    const std::vector<bool> wanted = copied.tree.path_bits(0, 0);
    REQUIRE(bits == wanted);
  }
}

TEST_CASE("a goto into a try is refused, and the builder starts afresh") {
  TreeBuilder builder;
  const Label inside = builder.label();
  builder.go_to(0, inside);
  builder.begin_try_finally(0);
  builder.place(inside);
  builder.simple(0);
  builder.simple(0);
  builder.end();
  CHECK_THROWS_AS(builder.finish(), Error);
  CHECK(builder.finish().size() == 1);
}

}  // namespace
}  // namespace nestflow::testing
