// Constants and ranges, held against the fixpoint, all paths and real runs.
#include <doctest/doctest.h>

#include <fstream>
#include <random>
#include <sstream>

#include "nestflow/nest/interpreter.hpp"
#include "nestflow/nest/reader.hpp"
#include "solving.hpp"
#include "support/random_nest.hpp"
#include "support/sanitized.hpp"

namespace nestflow::testing {
namespace {

// Every other program has jumps.
std::string varied_program(std::uint64_t seed, unsigned statements) {
  const bool jumps = seed % 2 == 1;
  return random_nest(seed, {.statements = statements,
                            .variables = 3 + static_cast<unsigned>(seed % 3),
                            .leaves = jumps,
                            .gotos = jumps,
                            .terminating = seed % 4 < 2});
}

// The last choice gives each loop a product at random.
std::vector<LoopProducts> product_choices(const Tree& tree, std::uint64_t seed) {
  std::vector<LoopProducts> choices;
  choices.reserve(all_products.size() + 1);
  for (const LoopProduct product : all_products) choices.push_back({product});
  std::mt19937_64 random(seed);
  choices.emplace_back();
  for (Statement s = 0; s < tree.size(); ++s)
    choices.back().loops.emplace_back(s, all_products[random() % 4]);
  return choices;
}

template <class Value>
bool everywhere_at_most(const Tree& tree, const Solution<Value>& lower, const Solution<Value>& upper) {
  return std::ranges::all_of(points_of(tree), [&](Point p) { return at_most(lower.at(p), upper.at(p)); });
}

// For each procedure, the meet of the states that some runs have at each point.
template <class Domain>
struct Witnessed {
  using State = typename ValueAnalysis<Domain>::Value;

  explicit Witnessed(const Program& program) {
    for (const Procedure& procedure : program.procedures) states.emplace_back(procedure.tree);
  }
  void add(std::size_t procedure, Point point, std::span<const Datum> variables) {
    const State* const before = states[procedure].at(point);
    State state = before != nullptr ? *before : State::top();
    for (Variable v = 0; v < variables.size(); ++v) {
      auto value = Domain::of(variables[v]);
      value.meet(state[v]);
      state.set(v, value);
    }
    states[procedure](point, &state);
  }

  std::vector<Solution<State>> states;
};

TEST_CASE("fixpoint ≤ our constants ≤ the meet over paths") {
  int bounded_above = 0;
  int sharper = 0;
  for (std::uint64_t seed = 0; seed < 1500; ++seed) {
    const std::string text = varied_program(seed, 16);
    CAPTURE(text);
    const Program program = nest::read(text, "random");
    const Procedure& main = program.procedures.back();
    const ConstantSolution fixpoint = constants_by_worklist(main);
    const auto paths = constants_over_paths(main);
    bounded_above += paths ? 1 : 0;
    for (const LoopProducts& products : product_choices(main.tree, seed)) {
      CAPTURE(products.everywhere);
      const ConstantSolution ours = constants_by_rosen(main, products);
      REQUIRE(everywhere_at_most(main.tree, fixpoint, ours));
      if (paths) REQUIRE(everywhere_at_most(main.tree, ours, *paths));
      sharper += ours != fixpoint ? 1 : 0;
    }
  }
  CHECK(bounded_above > 1300);
  CHECK(sharper > 100);
}

// With the loop product that the command line takes by default.
void require_no_baseline_sharper(const Procedure& procedure) {
  const Tree& tree = procedure.tree;
  const RangeSolution ranges = ranges_by_rosen(procedure);
  REQUIRE(everywhere_at_most(tree, ranges_by_worklist(procedure), ranges));
  REQUIRE(everywhere_at_most(tree, ranges_by_elimination(procedure), ranges));
  REQUIRE(everywhere_at_most(tree, constants_by_elimination(procedure),
                             constants_by_rosen(procedure, {LoopProduct::graham_wegman})));
}

TEST_CASE("neither worklist nor graham-wegman is sharper than the default solver") {
  for (std::uint64_t seed = 0; seed < (test::sanitized ? 200 : 1000); ++seed) {
    const std::string text = varied_program(seed, 25);
    CAPTURE(text);
    require_no_baseline_sharper(nest::read(text, "random").procedures.back());
  }
}

TEST_CASE("no run contradicts a constant, a range or an unreachable point") {
  constexpr std::int64_t most = Range::bottom().high();
  constexpr std::array<std::int64_t, 12> inputs{-most - 1, -most, most - 1, most, most / 2, -2,
                                                -1,        0,     1,        2,    3,        7};
  std::uint64_t steps = 0;
  constexpr std::uint64_t programs = test::sanitized ? 200 : 1200;
  for (std::uint64_t seed = 0; seed < programs; ++seed) {
    const std::string text = varied_program(seed, 30);
    CAPTURE(text);
    const Program program = nest::read(text, "random");
    Witnessed<ConstantDomain> constants(program);
    Witnessed<RangeDomain> ranges(program);
    std::mt19937_64 random(seed);
    for (int round = 0; round < 6; ++round) {
      nest::RunOptions options{.read = [&] { return inputs[random() % inputs.size()]; }, .max_steps = 300};
      for (const char* name : {"a", "b", "c", "d", "e"})
        options.variables.emplace_back(name, *options.read());
      options.observe = [&](std::size_t procedure, Point point, std::span<const Datum> variables) {
        constants.add(procedure, point, variables);
        ranges.add(procedure, point, variables);
      };
      steps += nest::run(program, options).steps;
    }
    for (std::size_t k = 0; k < program.procedures.size(); ++k) {
      const Procedure& procedure = program.procedures[k];
      REQUIRE(everywhere_at_most(procedure.tree, ranges_by_worklist(procedure), ranges.states[k]));
      for (const LoopProducts& products : product_choices(procedure.tree, seed)) {
        CAPTURE(products.everywhere);
        REQUIRE(
            everywhere_at_most(procedure.tree, constants_by_rosen(procedure, products), constants.states[k]));
        REQUIRE(everywhere_at_most(procedure.tree, ranges_by_rosen(procedure, products), ranges.states[k]));
      }
    }
  }
  CHECK(steps > 170 * programs);
}

TEST_CASE("on real programs no baseline is sharper" * doctest::test_suite("shared")) {
  for (const std::string name : {"sqlite", "stb", "scanner"}) {
    std::ostringstream text;
    text << std::ifstream(NESTFLOW_SHARED "/programs/real/" + name + ".nest").rdbuf();
    const Program program = nest::read(text.str(), name);
    REQUIRE(program.text.size() > 10'000);
    for (const Procedure& procedure : program.procedures) {
      CAPTURE(procedure.name);
      require_no_baseline_sharper(procedure);
      const ConstantSolution fixpoint = constants_by_worklist(procedure);
      for (const LoopProduct product : all_products) {
        REQUIRE(everywhere_at_most(procedure.tree, fixpoint, constants_by_rosen(procedure, {product})));
      }
    }
  }
}

}  // namespace
}  // namespace nestflow::testing
