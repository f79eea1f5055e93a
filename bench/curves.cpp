// Time against the size and shape of a generated procedure, and what vector instructions gain.
#include <string>

#include "algebra/word_kernels.hpp"
#include "harness.hpp"
#include "nestflow/nest/reader.hpp"
#include "programs.hpp"
#include "solving.hpp"

namespace nestflow::bench::curves {
namespace {

void add_point(const std::string& curve, const std::string& x, const ProgramShape& shape) {
  for (const std::string analysis : {"live", "reaching"}) {
    add_case(std::string("curve/").append(curve + "/").append(analysis + "/").append(x),
             [=](benchmark::State& state) {
               const Program program = nest::read(structured_program(shape), "generated");
               std::vector<Contender> contenders;
               for (const char* solver : {"rosen", "graham-wegman", "worklist", "round-robin"}) {
                 contenders.push_back(
                     {solver, [&, solver] { return solve_seconds(program, 0, analysis, solver); }});
               }
               race(state, shape.statements > 50'000 ? 3 : 7, contenders);
             });
  }
}

void add_vector_case(const std::string& analysis, const std::string& facts, const ProgramShape& shape) {
  add_case("vectors/" + analysis + "/" + facts, [=](benchmark::State& state) {
    const Program program = nest::read(structured_program(shape), "generated");
    const auto contender = [&](const char* name, bool vectors) {
      return Contender{name, [&, vectors] {
                         detail::use_vector_instructions(vectors);
                         return solve_seconds(program, 0, analysis);
                       }};
    };
    race(state, 15, {contender("vectors", true), contender("scalar", false)});
    detail::use_vector_instructions(true);
  });
}

void add_cases() {
  for (const std::uint32_t statements : {300U, 1'000U, 3'000U, 10'000U, 30'000U, 100'000U}) {
    add_point("size", std::to_string(statements), {.statements = statements});
  }
  for (const std::uint32_t depth : {0U, 1U, 2U, 4U, 8U, 16U, 32U}) {
    add_point("depth", std::to_string(depth), {.statements = 10'000, .loop_depth = depth});
  }
  for (const int percent : {0, 1, 2, 5, 10, 20}) {
    add_point("jumps", std::to_string(percent), {.statements = 10'000, .jumps = percent / 100.0});
  }
  for (const std::uint32_t facts : {4'096U, 8'192U, 32'768U}) {
    add_vector_case("live", std::to_string(facts), {.statements = 4 * facts, .variables = facts});
    // Three statements in four are definitions.
    add_vector_case("reaching", std::to_string(facts), {.statements = facts + (facts / 3)});
  }
}

const bool registered = (add_cases(), true);

}  // namespace
}  // namespace nestflow::bench::curves
