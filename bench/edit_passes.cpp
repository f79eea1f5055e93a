// Edits of real procedures, a pass that edits as it goes, and the cost of gotos and of depth.
#include <algorithm>
#include <nlohmann/json.hpp>
#include <random>
#include <ranges>

#include "harness.hpp"
#include "nestflow/analyses/live.hpp"
#include "nestflow/nest/reader.hpp"
#include "nestflow/solver/incremental.hpp"
#include "nestflow/tree/builder.hpp"

namespace nestflow::bench::edit_passes {
namespace {

// A gain is a fresh solve's time over that of an edit and a query. The other two are in fresh solves.
void real_procedures(benchmark::State& state) {
  if (!shared_file(state, "yardstick/edits.cpp")) return;
  const std::string real = NESTFLOW_SHARED "/programs/real/";
  for ([[maybe_unused]] auto iteration : state) {
    const Finished run = run_process(
        {NESTFLOW_BUILD "/bench/edits", real + "sqlite.nest", real + "stb.nest", real + "scanner.nest"});
    state.SetIterationTime(run.seconds);
    const auto report = nlohmann::json::parse(run.output.substr(run.output.find("\n{")));
    for (const char* analysis : {"live", "reaching", "constants"}) {
      for (const auto& [size, figures] : report[analysis].items()) {
        const std::string name = std::string(analysis) + "_" + size;
        state.counters[name + "_gain"] = 1 / figures["median"].get<double>();
        state.counters[name + "_p99"] = figures["p99"].get<double>();
        state.counters[name + "_first"] = figures["first"].get<double>();
      }
    }
  }
}

// Both ways turn dead stores into `skip` until none is left, and tell how many there were.
struct DeadStores {
  explicit DeadStores(const Procedure& procedure) : effects(procedure.effects), tree(procedure.tree) {}

  Variable stored(Kind kind, Action action) const {
    return kind == Kind::simple ? effects[action].target : none;
  }

  std::size_t by_snapshots() {
    for (std::size_t removed = 0;;) {
      const std::size_t before = removed;
      const EditableTree::Snapshot now = tree.snapshot();
      const auto live = solve(now.tree, Live(effects));
      for (Statement s = 0; s < now.tree.size(); ++s) {
        const Variable v = stored(now.tree.kind(s), now.tree.action(s));
        if (v == none || live.out(s)->contains(v)) continue;
        tree.set_action(now.handles[s], 0);
        ++removed;
      }
      if (removed == before) return removed;
    }
  }

  std::size_t incrementally() {
    Incremental live(tree, Live(effects));
    std::vector<Handle> stores;
    for (Statement s = tree.size(); s-- > 0;) {
      const Handle statement = tree.original(s);
      if (stored(tree.kind(statement), tree.action(statement)) != none) stores.push_back(statement);
    }
    const auto remove_if_dead = [&](Handle store) {
      if (live.holds(store, Side::out, effects[tree.action(store)].target)) return false;
      tree.set_action(store, 0);
      return true;
    };
    std::size_t removed = 0;
    while (const std::size_t more = std::erase_if(stores, remove_if_dead)) removed += more;
    return removed;
  }

  const Effects& effects;
  EditableTree tree;
};

void dead_stores(benchmark::State& state, const std::string& name) {
  const auto text = shared_file(state, "programs/real/" + name + ".nest");
  if (!text) return;
  const Program program = nest::read(*text, name);
  const auto contender = [&](const std::string& way, std::size_t (DeadStores::*pass)()) {
    return Contender{way, [&state, &program, way, pass] {
                       double seconds = 0;
                       std::size_t removed = 0;
                       for (const Procedure& procedure : program.procedures) {
                         DeadStores stores(procedure);
                         seconds += seconds_of([&] { removed += (stores.*pass)(); });
                       }
                       state.counters[way + "_removed"] = static_cast<double>(removed);
                       return seconds;
                     }};
  };
  race(state, 7,
       {contender("incremental", &DeadStores::incrementally),
        contender("snapshots", &DeadStores::by_snapshots)});
}

// The mean time of giving a simple statement another action, and asking at another.
double edit_seconds(const Tree& start, const Effects& effects, bool edits) {
  constexpr int rounds = 20'000;
  EditableTree tree(start);
  Incremental live(tree, Live(effects));
  std::vector<Handle> simple;
  for (Statement s = 0; s < start.size(); ++s) {
    if (start.kind(s) == Kind::simple) simple.push_back(tree.original(s));
  }
  live.in(tree.root());
  std::minstd_rand random(1);
  const double seconds = seconds_of([&] {
    for (int round = 0; round < rounds; ++round) {
      if (edits)
        tree.set_action(simple[random() % simple.size()], static_cast<Action>(random() % effects.actions()));
      benchmark::DoNotOptimize(live.in(simple[random() % simple.size()]));
    }
  });
  return seconds / rounds;
}

Effects copies_of_variables() {
  constexpr Variable variables = 30;
  Effects effects;
  for (Variable v = 0; v < variables; ++v) effects.add_variable("v" + std::to_string(v));
  for (Variable k = 0; k < variables * variables; ++k) {
    effects.add(
        {.value = effects.add_term({.value = k / variables, .op = Op::variable}), .target = k % variables});
  }
  effects.seal();
  return effects;
}

// A thousand steps that may each jump to the clean-up at the end.
Tree steps_and_clean_up(bool by_goto) {
  TreeBuilder builder;
  const Label clean_up = builder.label();
  const Statement steps = by_goto ? 0 : builder.begin_sequence(0);
  for (Action k = 0; k < 1000; ++k) {
    builder.simple(k % 900);
    builder.begin_choice(0);
    by_goto ? builder.go_to(0, clean_up) : builder.leave(0, steps);
    builder.end();
  }
  if (!by_goto) builder.end();
  builder.place(clean_up);
  builder.simple(1);
  return builder.finish();
}

void gotos(benchmark::State& state) {
  const Effects effects = copies_of_variables();
  race(state, 7,
       {{"leave", [&] { return edit_seconds(steps_and_clean_up(false), effects, true); }},
        {"goto", [&] { return edit_seconds(steps_and_clean_up(true), effects, true); }}});
}

// Queries alone, at the bottom of a nest.
void depth(benchmark::State& state) {
  const Effects effects = copies_of_variables();
  std::vector<Contender> depths;
  for (const int levels : {50, 55, 5000}) {
    depths.push_back({"depth_" + std::to_string(levels), [&effects, levels] {
                        TreeBuilder builder;
                        for (int k = 0; k < levels; ++k) builder.begin_choice(0);
                        builder.simple(1);
                        for (int k = 0; k < levels; ++k) builder.end();
                        return edit_seconds(builder.finish(), effects, false);
                      }});
  }
  race(state, 7, depths);
}

const bool registered = [] {
  add_case("edit/real", real_procedures);
  for (const std::string name : {"sqlite", "stb", "scanner"}) {
    add_case("edit/dead_stores/" + name, [name](benchmark::State& state) { dead_stores(state, name); });
  }
  add_case("edit/gotos", gotos);
  add_case("edit/depth", depth);
  return true;
}();

}  // namespace
}  // namespace nestflow::bench::edit_passes
