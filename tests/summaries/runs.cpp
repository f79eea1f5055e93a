// No run contradicts an equation, a summary, or a range that rests on one.
#include <doctest/doctest.h>

#include <array>
#include <random>
#include <set>

#include "nestflow/analyses/procedure_summary.hpp"
#include "nestflow/nest/interpreter.hpp"
#include "nestflow/nest/reader.hpp"
#include "programs.hpp"
#include "support/random_nest.hpp"
#include "support/sanitized.hpp"

namespace nestflow::testing {
namespace {

std::int64_t sum_of_terms(const LinearTerms& terms, std::span<const Datum> variables,
                          std::int64_t constant = 0) {
  auto sum = static_cast<std::uint64_t>(constant);
  for (const auto& [variable, factor] : terms) {
    sum += static_cast<std::uint64_t>(factor) * static_cast<std::uint64_t>(variables[variable].number);
  }
  return static_cast<std::int64_t>(sum);
}

// Returns how often it tried an equation between several variables.
std::size_t try_equations(const std::string& text, std::uint64_t seed) {
  INFO(text);
  const Program program = nest::read(text, "random");
  const ProcedureSummaries summaries(program);
  std::vector<AffineSolution> solutions;
  std::vector<Solution<std::vector<Equation>>> lists;
  for (const Procedure& procedure : program.procedures) {
    solutions.emplace_back(procedure.tree, procedure.effects, &summaries);
    lists.emplace_back(procedure.tree);
  }

  std::size_t tried = 0;
  std::mt19937_64 random(seed);
  nest::RunOptions options{.read = [&] { return awkward_integer(random()); }, .max_steps = 150};
  options.observe = [&](std::size_t procedure, Point point, std::span<const Datum> variables) {
    if (lists[procedure].at(point) == nullptr) {
      const std::optional<Equations> equations = solutions[procedure].at(point);
      REQUIRE(equations);
      const std::vector<Equation> list = equations->list();
      lists[procedure](point, &list);
    }
    for (const Equation& equation : *lists[procedure].at(point)) {
      REQUIRE(sum_of_terms(equation.terms, variables) == equation.constant);
      tried += equation.terms.size() > 1 ? 1U : 0U;
    }
    solutions[procedure].analysis().ranges()->at(point)->for_each(
        [&](Variable variable, const Range& range) { REQUIRE(range.contains(variables[variable].number)); });
  };
  const Effects& main = program.procedures.back().effects;
  for (int run = 0; run < 3; ++run) {
    options.variables.clear();
    for (Variable v = 0; v < main.variables(); ++v)
      options.variables.emplace_back(main.name(v), awkward_integer(random()));
    nest::run(program, options);
  }
  return tried;
}

TEST_CASE("no run contradicts an equation") {
  const std::uint64_t seeds = test::sanitized ? 100 : 3000;
  std::size_t tried = 0;
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    const AffineShape shape{.variables = 3 + static_cast<unsigned>(seed % 7 == 0 ? seed % 20 : seed % 4),
                            .procedures = static_cast<unsigned>(seed % 4)};
    tried += try_equations(seed % 5 == 4 ? random_nest(seed, {.statements = 15})
                                         : affine_procedures(seed, shape) + affine_statements(seed, shape),
                           seed);
  }
  CHECK(tried > 20 * seeds);
}

// One call, from a `main` that first fills the memory.
struct WatchedCall {
  WatchedCall(const Program& program, std::size_t callee, std::array<Datum, 2> arguments,
              std::int64_t memory) {
    std::set<std::pair<Point, std::vector<Datum>>> states;
    int open_calls = 0;
    nest::RunOptions options{
        .read = [] { return 3; },
        .write = [&](std::int64_t number) { output.push_back(number); },
        .variables = {{"f", callee}, {"x", arguments[0].number}, {"y", arguments[1].number}, {"z", memory}},
        .max_steps = 300};
    options.observe = [&](std::size_t procedure, Point point, std::span<const Datum> variables) {
      if (program.procedures[procedure].process) return;
      if (point.statement == 0) open_calls += point.side == Side::in ? 1 : -1;
      if (point.side != Side::in) return;
      kinds.insert(program.procedures[procedure].statements[point.statement].kind);
      const auto own = variables.first(program.procedures[procedure].effects.variables());
      if (open_calls == 1 && !states.emplace(point, std::vector(own.begin(), own.end())).second)
        repeats_a_state = true;
    };
    fault = nest::run(program, options).fault;
  }

  std::vector<std::int64_t> output;  // its result comes last
  std::set<std::string_view> kinds;
  bool repeats_a_state = false;
  std::optional<nest::RunFault> fault;
};

void hold_summary_to_call(const ProcedureSummary& summary, const WatchedCall& call,
                          std::span<const Datum> arguments) {
  REQUIRE((summary.writes_memory || !call.kinds.contains("store")));
  REQUIRE((summary.reads_input || !call.kinds.contains("read")));
  REQUIRE((summary.writes_output || !call.kinds.contains("write")));
  REQUIRE(!(summary.surely_ends && call.repeats_a_state));
  if (call.fault) {
    REQUIRE((summary.can_fail || call.fault->cause == nest::RunFault::Cause::too_many_steps));
    return;
  }
  const std::int64_t result = call.output.back();
  REQUIRE(summary.can_return);
  REQUIRE(summary.range.contains(result));
  REQUIRE(below(summary.constant, ConstantDomain::of({result})));
  if (summary.result)
    REQUIRE(sum_of_terms(summary.result->terms, arguments, summary.result->constant) == result);
}

TEST_CASE("no run contradicts a summary") {
  const std::uint64_t seeds = test::sanitized ? 80 : 2000;
  std::size_t forms = 0;
  std::size_t harmless = 0;
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    const std::string text =
        affine_procedures(seed, {.procedures = 3}) +
        "m[0] := z; m[1] := z; "
        "case f of when 0 then write f0(x, y); when 1 then write f1(x, y); when 2 then write f2(x, y) end";
    INFO(text);
    const Program program = nest::read(text, "random");
    const ProcedureSummaries summaries(program);
    std::mt19937_64 random(seed);
    for (std::size_t k = 0; k < 6; ++k) {
      const ProcedureSummary& summary = summaries[k % 3];
      const std::array<Datum, 2> arguments{Datum{awkward_integer(random())},
                                           Datum{awkward_integer(random())}};
      const WatchedCall call(program, k % 3, arguments, static_cast<std::int64_t>(k / 3));
      hold_summary_to_call(summary, call, arguments);
      if (!summary.reads_memory) REQUIRE(WatchedCall(program, k % 3, arguments, 7).output == call.output);
      forms += !call.fault && summary.result && !summary.result->terms.empty() ? 1U : 0U;
      harmless += summary.pure() && summary.surely_ends && !summary.can_fail ? 1U : 0U;
    }
  }
  CHECK(forms > seeds / 2);
  CHECK(harmless > seeds / 2);
}

}  // namespace
}  // namespace nestflow::testing
