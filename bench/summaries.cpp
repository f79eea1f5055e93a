// The cost of equations and of the summaries of procedures.
#include <sstream>

#include "analyzing.hpp"
#include "harness.hpp"
#include "nestflow/analyses/affine.hpp"
#include "nestflow/analyses/procedure_summary.hpp"
#include "nestflow/nest/reader.hpp"
#include "nestflow/solver/rosen.hpp"
#include "programs.hpp"

namespace nestflow::bench::summaries {
namespace {

// As `analyze` does it, with the summaries and, for `affine`, the ranges that it takes.
void race_commands(benchmark::State& state, const std::string& file) {
  const auto by = [&](const std::string& analysis) {
    return Contender{
        analysis, [=] { return reported(run_process(analyzing(file, analysis, "rosen")), "solve_seconds"); }};
  };
  race(state, 7, {by("constants"), by("ranges"), by("affine")});
}

void solve_constants(const Program& program) {
  for (const Procedure& procedure : program.procedures)
    sweep(procedure.tree, Constants(procedure.effects), Yield{});
}

void solve_affine(const Program& program) {
  for (const Procedure& procedure : program.procedures) {
    benchmark::DoNotOptimize(AffineSolution(procedure.tree, procedure.effects));
  }
}

// In the library. The analyses take calls to be opaque.
void race_parts(benchmark::State& state, const Program& program) {
  const auto summarizing = [&](unsigned threads) {
    return
        [&program, threads] { return seconds_of([&] { const ProcedureSummaries timed(program, threads); }); };
  };
  race(state, 7,
       {{"constants_alone", [&] { return seconds_of([&] { solve_constants(program); }); }},
        {"summaries", summarizing(1)},
        {"summaries_two_threads", summarizing(2)},
        {"affine_alone", [&] { return seconds_of([&] { solve_affine(program); }); }}});
  const ProcedureSummaries made(program);
  for (std::size_t k = 0; k < program.procedures.size(); ++k) {
    state.counters["affine_results"].value += made[k].result ? 1 : 0;
    state.counters["bounded_results"].value += made[k].range != Range::bottom() ? 1 : 0;
    state.counters["surely_end"].value += made[k].surely_ends ? 1 : 0;
    state.counters["pure"].value += made[k].pure() ? 1 : 0;
  }
}

template <class Job>
void race_tenfold(benchmark::State& state, const std::string& small_text, const std::string& large_text,
                  Job job) {
  const Program small = nest::read(small_text, "small");
  const Program large = nest::read(large_text, "large");
  race(state, 5,
       {{"small", [&] { return seconds_of([&] { job(small); }); }},
        {"large", [&] { return seconds_of([&] { job(large); }); }}});
}

// Loops with counters, over variables that grow in number with the program.
std::string counting_loops(int loops) {
  std::ostringstream text;
  text << "while m[0] do begin\n";
  for (int k = 0; k < loops; ++k) {
    text << "s" << k << " := 0; t" << k << " := 5; for i" << k << " from 1 to 100 do begin s" << k << " := s"
         << k << " + 2; if m[i" << k << "] then t" << k << " := t" << k << " + 1 end;\n";
  }
  return text.str() + "end";
}

std::string chain_of_calls(int length, bool cycle) {
  std::ostringstream text;
  for (int k = 1; k < length; ++k) text << "proc f" << k << "(a) begin return f" << k + 1 << "(a + 1) end\n";
  text << "proc f" << length << "(a) begin " << (cycle ? "if m[a] then return f1(a); " : "")
       << "return a % 8 end";
  return text.str();
}

void add_cases() {
  for (const std::string name : {"sqlite", "stb", "scanner"}) {
    const std::string path = "programs/real/" + name + ".nest";
    add_case("affine/real/" + name, [path](benchmark::State& state) {
      if (shared_file(state, path)) race_commands(state, NESTFLOW_SHARED "/" + path);
    });
    add_case("summaries/real/" + name, [path](benchmark::State& state) {
      if (const auto text = shared_file(state, path)) race_parts(state, nest::read(*text, path));
    });
  }
  add_case("affine/size/counters", [](benchmark::State& state) {
    race_tenfold(state, counting_loops(500), counting_loops(5'000), solve_affine);
  });
  add_case("affine/size/structured", [](benchmark::State& state) {
    race_tenfold(state, structured_program({.statements = 5'000, .jumps = 0.01}),
                 structured_program({.statements = 50'000, .jumps = 0.01}), solve_affine);
  });
  for (const bool cycle : {false, true}) {
    add_case(cycle ? "summaries/size/cycle" : "summaries/size/chain", [cycle](benchmark::State& state) {
      race_tenfold(state, chain_of_calls(1'000, cycle), chain_of_calls(10'000, cycle),
                   [](const Program& program) { const ProcedureSummaries made(program); });
    });
  }
}

const bool registered = (add_cases(), true);

}  // namespace
}  // namespace nestflow::bench::summaries
