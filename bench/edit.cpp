// One edit and one query at a distant statement, against a fresh solve.
#include <algorithm>
#include <chrono>
#include <random>

#include "harness.hpp"
#include "nestflow/analyses/constants.hpp"
#include "nestflow/analyses/live.hpp"
#include "nestflow/analyses/reaching.hpp"
#include "nestflow/nest/reader.hpp"
#include "nestflow/solver/incremental.hpp"
#include "programs.hpp"
#include "solving.hpp"

namespace nestflow::bench::edits {
namespace {

// Replaces, inserts and removes assignments at random places. Each new one is a new definition.
class Editor {
 public:
  explicit Editor(Procedure& procedure) : tree(procedure.tree), effects_(procedure.effects) {
    const Tree& start = procedure.tree;
    for (Statement s = 1; s < start.size(); ++s) {
      if (start.kind(s) == Kind::simple && start.kind(start.parent(s)) == Kind::sequence &&
          effects_[start.action(s)].target != none && tree.jumps_to(tree.original(s)).empty()) {
        sites_.push_back(tree.original(s));
      }
    }
  }

  struct Step {
    std::function<void()> edit;
    Handle asked;  // a quarter to three quarters of the procedure away, counting round its end
  };

  Step next(int round) {
    const std::size_t count = sites_.size();
    const std::size_t k = random_() % count;
    const Handle asked = sites_[(k + (count / 4) + (random_() % (count / 2))) % count];
    const Action action = effects_.add(Effect(effects_[tree.action(sites_[random_() % count])]));
    effects_.seal();
    if (round % 3 == 0) return {[=, this] { sites_[k] = tree.replace(sites_[k], action); }, asked};
    if (round % 3 == 1) {
      return {[=, this] { sites_[k] = tree.insert(Place::after(spare_.emplace_back(sites_[k])), action); },
              asked};
    }
    std::swap(spare_[random_() % spare_.size()], spare_.back());
    const Handle doomed = spare_.back();
    spare_.pop_back();
    return {[=, this] { tree.remove(doomed); }, asked};
  }

  // So that a removal does not find the memory of the last insertion still in the cache.
  void insert_spares() {
    for (std::size_t k = 0; k < sites_.size() / 100; ++k) next(1).edit();
  }

  EditableTree tree;

 private:
  Effects& effects_;
  std::vector<Handle> sites_, spare_;
  std::mt19937 random_{1};
};

template <class A>
void edit_and_query(benchmark::State& state, const std::string& analysis, Program program,
                    std::string_view name, int rounds) {
  Procedure& procedure = *std::ranges::find(program.procedures, name, &Procedure::name);
  const auto index = static_cast<std::size_t>(&procedure - program.procedures.data());
  race(state, 5, {{"fresh", [&] { return solve_seconds(program, index, analysis); }}});
  Editor editor(procedure);
  editor.insert_spares();
  Incremental incremental(editor.tree, A(procedure.effects));
  const double first = seconds_of([&] {
    incremental.in(editor.tree.root());
    incremental.out(editor.tree.root());
  });
  std::vector<double> times;
  for (int round = 0; round < rounds; ++round) {
    const Editor::Step step = editor.next(round);
    times.push_back(seconds_of([&] {
      step.edit();
      benchmark::DoNotOptimize(incremental.in(step.asked));
    }));
  }
  std::ranges::sort(times);
  const double fresh = state.counters["fresh_ms"] / 1e3;
  state.counters["first_query_ms"] = 1e3 * first;
  for (const auto& [which, time] :
       {std::pair{"median", times[times.size() / 2]}, {"p99", times[times.size() * 99 / 100]}}) {
    state.counters[std::string(which) + "_us"] = 1e6 * time;
    state.counters[std::string(which) + "_gain"] = fresh / time;
  }
}

template <class A>
void add_cases(const std::string& analysis) {
  add_case("edit/" + analysis + "/million", [=](benchmark::State& state) {
    edit_and_query<A>(state, analysis, nest::read(structured_program({.statements = 1'000'000}), "million"),
                      "main", 6000);
  });
  for (const auto& [file, name] : {std::pair{"sqlite", "f1239"}, {"stb", "f350"}}) {
    add_case("edit/" + analysis + "/" + name,
             [analysis, in = std::string(file), wanted = name](benchmark::State& state) {
               const auto text = shared_file(state, "programs/real/" + in + ".nest");
               if (!text) return;
               edit_and_query<A>(state, analysis, nest::read(*text, in), wanted, 600);
             });
  }
}

const bool registered =
    (add_cases<Live>("live"), add_cases<Reaching>("reaching"), add_cases<Constants>("constants"), true);

}  // namespace
}  // namespace nestflow::bench::edits
