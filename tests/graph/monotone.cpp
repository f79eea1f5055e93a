// Constants and ranges, where the solvers may differ.
#include <array>
#include <random>
#include <string>

#include "methods.hpp"
#include "nestflow/analyses/constants.hpp"
#include "nestflow/analyses/ranges.hpp"
#include "nestflow/nest/reader.hpp"
#include "nestflow/solver/rosen.hpp"
#include "support/random_nest.hpp"

namespace nestflow::testing {
namespace {

Procedure main_of(const std::string& text) {
  return std::move(nest::read(text, "test.nest").procedures.back());
}

template <class Element>
Element variable_at(const Procedure& procedure, const MapLattice<Element>* state, const std::string& name) {
  Variable variable = 0;
  while (procedure.effects.name(variable) != name) ++variable;
  REQUIRE(state != nullptr);
  return (*state)[variable];
}

Constant constant_at_exit(Method method, const std::string& text, const std::string& name) {
  const Procedure procedure = main_of(text);
  const auto solution = solve_by(method, FlowGraph(procedure.tree), Constants(procedure.effects));
  return variable_at(procedure, solution.exit(), name);
}

// A classical statement in which a + b is often constant where a and b are not. Few programs of
// `random_nest` tell one good solution from another.
std::string shuffling(std::mt19937& random, unsigned depth) {
  static constexpr std::array simple{"begin a := 1; b := 2 end",
                                     "begin a := 2; b := 1 end",
                                     "c := a + b",
                                     "begin t := a; a := b; b := t end",
                                     "d := c",
                                     "begin c := a + b; a := 2; b := 1 end",
                                     "begin c := a + b; a := 2; b := 1 end",
                                     "begin a := 1; b := 2; c := 3 end",
                                     "c := 3",
                                     "d := a * b + 1"};
  const auto kind = depth == 0 ? 0 : random() % 8;
  if (kind == 0) return simple.at(random() % simple.size());
  const std::string first = shuffling(random, depth - 1);
  const std::string test = random() % 6 == 0 ? "c <> 3" : "p()";
  if (kind == 1) return "while " + test + " do " + first;
  if (kind == 2) return "do " + first + " until " + test;
  if (kind == 3) return "for i from 1 to n do " + first;
  const std::string second = shuffling(random, depth - 1);
  if (kind == 4) return "if " + test + " then begin " + first + " end else " + second;
  return "begin " + first + "; " + second + " end";
}

std::string shuffling_program(std::uint32_t seed) {
  std::mt19937 random(seed);
  return "a := 1; b := 2; c := 3; d := 3; " + shuffling(random, 3 + (seed % 5));
}

TEST_CASE("Kam and Ullman's variant finds what Kildall's algorithm misses") {
  const std::string two = "if p then begin a := 2; b := 3 end else ";
  const std::string last = "begin a := 3; b := 2 end; c := a + b; write c";
  for (const std::string& text : {two + last, two + "if q then begin a := 1; b := 4 end else " + last}) {
    CHECK((constant_at_exit(Method::worklist, text, "c") == Constant::bottom()));
    CHECK((constant_at_exit(Method::kam_ullman, text, "c") == Constant(Datum{5})));
    CHECK((constant_at_exit(Method::paths, text, "c") == Constant(Datum{5})));
  }
}

TEST_CASE("every solver's constants lie between the fixpoint and the meet over paths") {
  unsigned sharper = 0;
  unsigned bounds = 0;
  for (std::uint32_t seed = 0; seed < 600; ++seed) {
    CAPTURE(seed);
    const Procedure procedure = main_of(
        seed % 3 == 0 ? shuffling_program(seed)
                      : random_nest(seed, {.statements = 20, .variables = 3, .gotos = seed % 3 == 1}));
    const Tree& tree = procedure.tree;
    const FlowGraph graph(tree);
    const Constants constants(procedure.effects);
    const Ranges ranges(procedure.effects);
    const auto fixpoint = solve_by(Method::worklist, graph, constants);
    REQUIRE((solve_by(Method::round_robin, graph, constants) == fixpoint));
    REQUIRE((solve_by(Method::simultaneous, graph, constants) == fixpoint));
    for (const Method method : {Method::kam_ullman, Method::graham_wegman}) {
      const auto solution = solve_by(method, graph, constants);
      REQUIRE(first_above(tree, fixpoint, solution) == none);
      sharper += !(solution == fixpoint);
    }
    try {
      const auto constant_paths = solve_by(Method::paths, graph, constants);
      const auto range_paths = solve_by(Method::paths, graph, ranges);
      for (const Method method : solving_methods) {
        CAPTURE(method);
        REQUIRE(first_above(tree, solve_by(method, graph, constants), constant_paths) == none);
        REQUIRE(first_above(tree, solve_by(method, graph, ranges), range_paths) == none);
      }
      ++bounds;
    } catch (const OverBudget&) {
      continue;
    }
  }
  CHECK(sharper > 5);
  CHECK(bounds > 400);
}

// Returns whether the two are better than the fixpoint.
bool require_comparison_theorem(const std::string& text) {
  const Procedure procedure = main_of(text);
  const Constants constants(procedure.effects);
  const FlowGraph graph(procedure.tree);
  const auto theirs = solve_by(Method::graham_wegman, graph, constants);
  REQUIRE((theirs == solve(procedure.tree, constants, {.products = {LoopProduct::graham_wegman}})));
  return !(theirs == solve_by(Method::worklist, graph, constants));
}

TEST_CASE("Rosen's comparison theorem: with their loop product he gives Graham and Wegman's answers") {
  // The loop's map is fast, and c is 3 after every round.
  const std::string fast =
      "a := 1; b := 2; c := 3; while p do begin c := a + b; a := 2; b := 1; read p end; ";
  CHECK(require_comparison_theorem(fast));
  unsigned sharper = 0;
  for (std::uint32_t seed = 0; seed < 1500; ++seed) {
    CAPTURE(seed);
    sharper += require_comparison_theorem(shuffling_program(seed));
    const std::string text = random_nest(seed, {.statements = 10 + (seed % 60),
                                                .depth = 9,
                                                .variables = 3,
                                                .leaves = false,
                                                .gotos = false,
                                                .calls = false,
                                                .terminating = seed % 4 == 0});
    require_comparison_theorem(text);
  }
  CHECK(sharper > 20);
  // So deep that inner loops resume from their last answer.
  std::string nested = "skip";
  for (int k = 0; k < 40; ++k) {
    const std::string i = "i" + std::to_string(k);
    nested = k % 3 == 0 ? fast + "do begin " + nested + " end until q"
                        : "for " + i + " from 1 to n do begin " + fast + nested + " end";
  }
  require_comparison_theorem(nested);
}

TEST_CASE("every solver widens, and narrows again") {
  const Procedure procedure = main_of("for i from 1 to 100 do for j from 1 to 10 do write i + j");
  for (const Method method : solving_methods) {
    CAPTURE(method);
    const auto solution = solve_by(method, FlowGraph(procedure.tree), Ranges(procedure.effects));
    CHECK((variable_at(procedure, solution.in(3), "i") == Range(1, 100)));
    CHECK((variable_at(procedure, solution.in(3), "j") == Range(1, 10)));
    CHECK((variable_at(procedure, solution.exit(), "i") == Range(101, 101)));
  }
}

TEST_CASE("the meet over paths is exact, or says that it is bounded, or gives up") {
  const auto paths = [](const std::string& text) {
    const Procedure procedure = main_of(text);
    return solve_by(Method::paths, FlowGraph(procedure.tree), Constants(procedure.effects)).outcome;
  };
  CHECK_FALSE(paths("a := 1; b := 2; while p do begin t := a; a := b; b := t; read p end").bounded);
  CHECK(paths("i := 0; while p do i := i + 1").bounded);
  std::string doubling = "x := 0; ";
  for (int k = 0; k < 40; ++k) doubling += "read p; if p then x := 2 * x else x := 2 * x + 1; ";
  CHECK_THROWS_AS(paths(doubling), OverBudget);
}

}  // namespace
}  // namespace nestflow::testing
