// What an embedder pays for an analysis of their own: one that reads its facts, and the compiler's time.
#include <optional>
#include <string>

#include "harness.hpp"
#include "nestflow/algebra/power_set.hpp"
#include "nestflow/analyses/live.hpp"
#include "nestflow/nest/reader.hpp"
#include "nestflow/solver/rosen.hpp"

namespace nestflow::bench::embedding {
namespace {

// Variable 0 is tainted on entry, and an assignment passes on the taint of what it reads.
struct Taint {
  static constexpr Direction direction = Direction::forward;
  const Effects& effects;

  void transfer(Action action, auto& tainted) const {
    const Effect& effect = effects[action];
    if (effect.target == none) return;
    bool any = false;
    for (const Term& term : effects.terms(effect)) {
      any = any || (term.op == Op::variable && tainted.contains(static_cast<Fact>(term.value)));
    }
    any ? tainted.insert(effect.target) : tainted.erase(effect.target);
  }
};

struct TaintedFacts : Taint {
  static constexpr Confluence confluence = Confluence::some_path;
  static constexpr bool reads_facts = true;

  std::size_t size() const { return effects.variables() + std::size_t{1}; }
  static void boundary(auto& tainted) { tainted.insert(0); }
};

struct TaintedPowerSet : Taint {
  using Value = PowerSet<Fact>;
  static Value boundary() { return {0}; }
};

void add_taint_case(const std::string& name) {
  add_case("taint/" + name, [=](benchmark::State& state) {
    const std::optional<std::string> text = shared_file(state, "programs/real/" + name + ".nest");
    if (!text) return;
    const Program program = nest::read(*text, name);
    const auto contender = [&](const char* title, auto make) {
      const auto job = [&program, make] {
        for (const Procedure& procedure : program.procedures)
          sweep(procedure.tree, make(procedure.effects), Yield{});
      };
      return Contender{title, [job] { return seconds_of(job); }};
    };
    race(state, 21,
         {contender("reads_facts", [](const Effects& effects) { return TaintedFacts{{effects}}; }),
          contender("power_set", [](const Effects& effects) { return TaintedPowerSet{{effects}}; }),
          contender("gen_kill_live", [](const Effects& effects) { return Live(effects); })});
  });
}

void compile(benchmark::State& state) {
  const std::string root = NESTFLOW_ROOT;
  const auto seconds = [&] {
    return run_process({NESTFLOW_COMPILER, "-std=c++20", "-O2", "-Wall", "-Wextra", "-Werror",
                        "-I" + root + "/include", "-c", "-o", "/dev/null", root + "/bench/small_analysis.cc"})
        .seconds;
  };
  race(state, 1, {{"compile", seconds}});
}

const bool registered = (add_taint_case("sqlite"), add_taint_case("stb"), add_taint_case("scanner"),
                         add_case("compile/small", compile), true);

}  // namespace
}  // namespace nestflow::bench::embedding
