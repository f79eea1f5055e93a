// An embedder's whole job against the yardstick's: from the same statements to the value at every point.
#include <algorithm>

#include "analyzing.hpp"
#include "harness.hpp"

namespace nestflow::bench {
namespace {

// The program runs both sides in turns, fails if their facts differ, and reports each one's best time.
void whole_job(benchmark::State& state, const std::string& program, const std::string& analysis,
               const std::string& name) {
  const std::string input = "yardstick/" + name + ".flat";
  if (!shared_file(state, input)) return;
  constexpr int processes = 5;
  std::vector<std::pair<double, double>> runs;  // the ratio, and our time
  runs.reserve(processes);
  for (int k = 0; k < processes; ++k) {
    const Finished run =
        run_process({NESTFLOW_BUILD "/bench/nestflow_" + program, analysis}, NESTFLOW_SHARED "/" + input);
    const double ours = reported(run, "nestflow_seconds");
    runs.emplace_back(reported(run, "yardstick_seconds") / ours, ours);
  }
  std::ranges::sort(runs);
  for ([[maybe_unused]] auto iteration : state) state.SetIterationTime(runs[processes / 2].second);
  state.counters["times_as_fast"] = runs[processes / 2].first;
  state.counters["nestflow_ms"] = 1e3 * runs[processes / 2].second;
}

const bool whole_job_cases = [] {
  for (const std::string program : {"embedded", "in_place"}) {
    for (const std::string analysis : {"live", "reaching"}) {
      for (const std::string name : {"sqlite", "stb", "scanner"}) {
        add_case("whole/" + program + "/" + analysis + "/" + name,
                 [=](benchmark::State& state) { whole_job(state, program, analysis, name); });
      }
    }
  }
  return true;
}();

}  // namespace
}  // namespace nestflow::bench
