// Many procedures on two threads against one: `solve_seconds` of fresh processes.
#include <fstream>

#include "analyzing.hpp"
#include "harness.hpp"
#include "programs.hpp"

namespace nestflow::bench {
namespace {

void race_threads(benchmark::State& state, const std::string& file, const std::string& analysis) {
  const auto with_jobs = [&](const char* name, const char* jobs) {
    return Contender{
        name,
        [=] { return reported(run_process(analyzing(file, analysis, "rosen", jobs)), "solve_seconds"); }};
  };
  race(state, 21, {with_jobs("two", "2"), with_jobs("one", "1")});
}

std::string file_of_small_procedures() {
  std::string file = NESTFLOW_BUILD "/bench/procedures.nest";
  std::ofstream out(file);
  for (std::uint32_t k = 0; k < 3000; ++k) {
    out << "proc p" << k << "() begin\n"
        << structured_program({.statements = 10 + (k % 30), .variables = 8, .loop_depth = 2}) << "\nend\n";
  }
  return file;
}

const bool thread_cases = [] {
  for (const std::string analysis : {"live", "reaching", "constants"}) {
    add_case("threads/" + analysis + "/generated",
             [=](benchmark::State& state) { race_threads(state, file_of_small_procedures(), analysis); });
    add_case("threads/" + analysis + "/sqlite", [=](benchmark::State& state) {
      if (shared_file(state, "programs/real/sqlite.nest"))
        race_threads(state, NESTFLOW_SHARED "/programs/real/sqlite.nest", analysis);
    });
  }
  return true;
}();

}  // namespace
}  // namespace nestflow::bench
