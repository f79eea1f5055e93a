// The cost of constants and ranges, and what the loop products gain.
#include <array>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "harness.hpp"
#include "nestflow/analyses/constants.hpp"
#include "nestflow/analyses/ranges.hpp"
#include "nestflow/graph/iterative.hpp"
#include "nestflow/nest/reader.hpp"
#include "nestflow/solver/rosen.hpp"

namespace nestflow::bench::values {
namespace {

constexpr std::array<std::pair<const char*, LoopProduct>, 3> products{
    {{"closure", LoopProduct::closure},
     {"graham_wegman", LoopProduct::graham_wegman},
     {"orbit", LoopProduct::orbit}}};

// One visitor type for timing and for counting, so that each solver is compiled once.
template <class Value>
struct Keep {
  Solution<Value>* solution = nullptr;
  void operator()(Point point, const Value* value) const {
    solution != nullptr ? (*solution)(point, value) : Yield{}(point, value);
  }
};
using KeepConstants = Keep<Constants::Value>;

template <class A>
void by_rosen(const Procedure& procedure, LoopProduct product, Keep<typename A::Value> keep = {}) {
  sweep(procedure.tree, A(procedure.effects), keep, {.products = {product}});
}

void by_worklist(const Procedure& procedure, KeepConstants keep = {}) {
  sweep(Worklist{}, procedure.tree, Constants(procedure.effects), keep);
}

// Times one pass over the program, as the mean of so many.
template <class Solve>
Contender contender(std::string name, const Program& program, int passes, Solve solve) {
  return {std::move(name), [&program, passes, solve] {
            return seconds_of([&] {
                     for (int k = 0; k < passes; ++k) std::ranges::for_each(program.procedures, solve);
                   }) /
                   passes;
          }};
}

template <class A>
void race_sizes(benchmark::State& state, const std::string& small_text, const std::string& large_text,
                int passes, LoopProduct product) {
  const Program small = nest::read(small_text, "small");
  const Program large = nest::read(large_text, "large");
  const auto solve = [product](const Procedure& procedure) { by_rosen<A>(procedure, product); };
  race(state, 9, {contender("small", small, passes, solve), contender("large", large, 1, solve)});
}

std::string nested_loops(int depth) {
  std::string text = "s := 0; ";
  for (int k = 0; k < depth; ++k) text += "for i" + std::to_string(k) + " from 1 to 100 do ";
  return text + "s := s + 1";
}

// Assignments, conditions and loops, over variables that grow in number with the program.
std::string long_procedure(int pieces) {
  std::ostringstream text;
  for (int k = 0; k < pieces; ++k) {
    const std::string v = std::to_string(k / 4).insert(0, 1, 'v');
    text << v << " := " << k << "; s := 0; for i from 1 to n do begin if t[i] = " << v
         << " then s := s + i else u := " << v << " * 2; while s > 9 do s := s - " << v
         << " end; if s = 3 then w := s else w := 3;\n";
  }
  return text.str();
}

// Each product against the worklist: its time, and the points where it knows more.
void race_products(benchmark::State& state, const Program& program, int passes) {
  std::vector<Contender> contenders{
      contender("worklist", program, passes, [](const Procedure& p) { by_worklist(p); })};
  for (const auto& [name, product] : products) {
    contenders.push_back(contender(
        name, program, passes, [chosen = product](const Procedure& p) { by_rosen<Constants>(p, chosen); }));
  }
  race(state, 15, contenders);
  for (const Procedure& procedure : program.procedures) {
    Solution<Constants::Value> fixpoint(procedure.tree);
    by_worklist(procedure, {&fixpoint});
    for (const auto& [name, product] : products) {
      Solution<Constants::Value> ours(procedure.tree);
      by_rosen<Constants>(procedure, product, {&ours});
      double& better = state.counters[std::string(name) + "_better"].value;
      for (Statement s = 1; s < procedure.tree.size(); ++s) {
        for (const Side side : {Side::in, Side::out, Side::test}) {
          const auto* const x = fixpoint.at({s, side});
          const auto* const y = ours.at({s, side});
          better += x != nullptr && (y == nullptr || *x != *y) ? 1 : 0;
        }
      }
    }
  }
}

Program read_file(const std::filesystem::path& path) {
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  return nest::read(text.str(), path);
}

void add_cases() {
  for (const auto& [name, product] : products) {
    add_case(std::string("values/depth/constants_") + name, [chosen = product](benchmark::State& state) {
      race_sizes<Constants>(state, nested_loops(8), nested_loops(64), 50, chosen);
    });
  }
  add_case("values/depth/ranges", [](benchmark::State& state) {
    race_sizes<Ranges>(state, nested_loops(8), nested_loops(64), 50, LoopProduct::closure);
  });
  add_case("values/size/constants", [](benchmark::State& state) {
    race_sizes<Constants>(state, long_procedure(2'000), long_procedure(20'000), 10,
                          LoopProducts{}.everywhere);
  });
  for (const std::string name : {"sqlite", "stb", "scanner"}) {
    add_case("values/products/" + name, [name](benchmark::State& state) {
      if (const auto text = shared_file(state, "programs/real/" + name + ".nest"))
        race_products(state, nest::read(*text, name), 1);
    });
    add_case("values/ranges/" + name, [name](benchmark::State& state) {
      const auto text = shared_file(state, "programs/real/" + name + ".nest");
      if (!text) return;
      const Program program = nest::read(*text, name);
      const auto rosen = [](const Procedure& p) { by_rosen<Ranges>(p, LoopProducts{}.everywhere); };
      const auto worklist = [](const Procedure& p) {
        sweep(Worklist{}, p.tree, Ranges(p.effects), Keep<Ranges::Value>{});
      };
      race(state, 15, {contender("rosen", program, 1, rosen), contender("worklist", program, 1, worklist)});
    });
  }
  add_case("values/products/corpus", [](benchmark::State& state) {
    Program all;
    for (const auto& file : std::filesystem::recursive_directory_iterator(NESTFLOW_ROOT "/corpus")) {
      if (file.path().extension() != ".nest") continue;
      Program program = read_file(file.path());
      if (program.channels.empty()) std::ranges::move(program.procedures, std::back_inserter(all.procedures));
    }
    race_products(state, all, 20);
  });
}

const bool registered = (add_cases(), true);

}  // namespace
}  // namespace nestflow::bench::values
