#include <doctest/doctest.h>

#include <algorithm>
#include <set>

#include "nestflow/tree/builder.hpp"
#include "support/plain_solver.hpp"
#include "support/random_tree.hpp"

namespace nestflow::testing {
namespace {

bool holds(const Tree& tree, Statement outer, Statement inner) {
  return inner >= outer && inner < tree.end(outer);
}

TEST_CASE("jump-bearing statements and entries follow their definitions") {
  for (std::uint32_t seed = 0; seed < 300; ++seed) {
    const Tree tree = random_procedure(seed).tree;
    std::vector<std::set<Statement>> entries(tree.size());
    std::vector<bool> bearing(tree.size());
    for (Statement jump = 0; jump < tree.size(); ++jump) {
      if (tree.kind(jump) != Kind::jump || tree.target(jump).side != Side::in) continue;
      const Statement label = tree.target(jump).statement;
      Statement s = label;
      for (; !holds(tree, s, jump); s = tree.parent(s)) {
        entries[s].insert(label);
        if (s != label) bearing[s] = true;
      }
      bearing[s] = true;
    }
    for (Statement s = 0; s < tree.size(); ++s) {
      entries[s].insert(s);
      REQUIRE(tree.jump_bearing(s) == bearing[s]);
      REQUIRE(std::ranges::equal(tree.entries(s), entries[s]));
    }
  }
}

TEST_CASE("exits and path bits") {
  // outer: begin inner: begin if p then leave outer else goto after; hidden: skip end end; after: goto hidden
  TreeBuilder builder;
  const Label after = builder.label();
  const Label hidden = builder.label();
  const Statement outer = builder.begin_sequence(0);
  const Statement inner = builder.begin_sequence(0);
  builder.begin_choice(0);
  builder.make_exhaustive();
  builder.leave(0, outer);
  builder.go_to(0, after);
  builder.end();
  builder.place(hidden);
  const Statement skip = builder.simple(0);
  builder.end();
  builder.end();
  builder.place(after);
  const Statement last = builder.go_to(0, hidden);
  const Tree tree = builder.finish();

  CHECK(tree.exits(inner) == std::vector<Point>{{inner, Side::out}, {outer, Side::out}, {last, Side::in}});
  CHECK(tree.path_bits(inner, inner) == std::vector{false, true, true});
  CHECK(tree.path_bits(inner, skip) == std::vector{true, false, false});
  CHECK(tree.exits(outer) == std::vector<Point>{{outer, Side::out}, {last, Side::in}});
  CHECK(tree.path_bits(outer, outer) == std::vector{true, true});
  CHECK(tree.path_bits(0, 0) == std::vector{false});
}

TEST_CASE("the builder refuses misuse") {
  TreeBuilder builder;
  SUBCASE("an end too many") { CHECK_THROWS_AS(builder.end(), Error); }
  SUBCASE("an end too few") {
    builder.begin_sequence(0);
    CHECK_THROWS_AS(builder.finish(), Error);
  }
  SUBCASE("a leave from outside") { CHECK_THROWS_AS(builder.leave(0, builder.simple(0)), Error); }
  SUBCASE("a label never placed") {
    builder.go_to(0, builder.label());
    CHECK_THROWS_AS(builder.finish(), Error);
  }
  SUBCASE("a label placed twice") {
    const Label label = builder.label();
    builder.place(label);
    CHECK_THROWS_AS(builder.place(label), Error);
  }
  SUBCASE("a loop with two parts") {
    builder.begin_while(0);
    builder.simple(0);
    builder.simple(0);
    CHECK_THROWS_AS(builder.end(), Error);
  }
  SUBCASE("an operator that misses a part") {
    builder.begin_custom(0,
                         std::make_shared<Operator>("one", std::vector<ExpectedArc>{{.to = 1, .part = 0}}));
    CHECK_THROWS_AS(builder.end(), Error);
  }
}

TEST_CASE("an operator checks its graph") {
  CHECK(Operator("maybe", {{.to = 1, .part = 0}, {.to = 1}}).has_expected_cover());
  CHECK_FALSE(Operator("again", {{.to = 0, .part = 0}, {.to = 1}}).has_expected_cover());
  CHECK_THROWS_AS(Operator("twice", {{.to = 1, .part = 0}, {.to = 1, .part = 0}}), Error);
  CHECK_THROWS_AS(Operator("dead end", {{.to = 2}}), Error);
}

}  // namespace
}  // namespace nestflow::testing
