// The command line in fresh processes: against the yardstick, against its own size, and its memory.
#include <fstream>

#include "analyzing.hpp"
#include "harness.hpp"
#include "programs.hpp"

namespace nestflow::bench {
namespace {

void against_yardstick(benchmark::State& state, const std::string& name, const std::string& analysis) {
  if (!shared_file(state, "yardstick/" + name + ".flat")) return;
  const auto solver = [&](const char* method) {
    return Contender{method, [=] {
                       const std::string file = NESTFLOW_SHARED "/programs/real/" + name + ".nest";
                       return reported(run_process(analyzing(file, analysis, method)), "solve_seconds");
                     }};
  };
  const auto yardstick = [&](const char* field) {
    return [=] {
      const std::string input = NESTFLOW_SHARED "/yardstick/" + name + ".flat";
      return reported(run_process({NESTFLOW_BUILD "/bench/yardstick", analysis}, input), field);
    };
  };
  race(state, 21,
       {solver("rosen"),
        {"yardstick", yardstick("first_seconds")},
        {"yardstick_warm", yardstick("best_seconds")},
        solver("graham-wegman"),
        solver("worklist")});
}

std::string saved(const std::string& name, const std::string& text) {
  const std::string file = NESTFLOW_BUILD "/bench/" + name + ".nest";
  std::ofstream(file) << text;
  return file;
}

void tenfold(benchmark::State& state, const std::string& analysis, std::string (*program)(std::uint32_t),
             std::uint32_t size) {
  const auto whole_command = [&](const char* name, std::uint32_t n) {
    return Contender{name, [analysis, file = saved(name, program(n))] {
                       return run_process(analyzing(file, analysis, "rosen")).seconds;
                     }};
  };
  race(state, 5, {whole_command("small", size), whole_command("tenfold", 10 * size)});
}

const bool process_cases = [] {
  for (const char* analysis : {"live", "reaching"}) {
    for (const char* name : {"sqlite", "stb", "scanner"}) {
      add_case(std::string("fresh/") + analysis + "/" + name,
               [=](benchmark::State& state) { against_yardstick(state, name, analysis); });
    }
  }
  for (const char* analysis : {"live", "reaching", "available", "busy", "copies", "dominators"}) {
    add_case(std::string("tenfold/statements/") + analysis, [=](benchmark::State& state) {
      tenfold(state, analysis, [](std::uint32_t n) { return structured_program({.statements = n}); }, 70'000);
    });
    add_case(std::string("tenfold/mesh/") + analysis, [=](benchmark::State& state) {
      tenfold(state, analysis, [](std::uint32_t n) { return mesh_program(n); }, 2'000);
    });
  }
  // Inside one loop, so that every inner loop's summary is held at once.
  add_case("memory/reaching", [](benchmark::State& state) {
    const std::string body = structured_program({.statements = 200'000});
    const std::string file = saved("memory", "while p do begin " + body + " end");
    const auto weigh = [&] {
      return run_weighed(state, "peak_MB", analyzing(file, "reaching", "rosen")).seconds;
    };
    race(state, 1, {{"rosen", weigh}});
  });
  return true;
}();

}  // namespace
}  // namespace nestflow::bench
