// What `optimize` saves on the corpus, what each analysis adds to that, and how its costs grow with the
// program.
#include "nestflow/optimize/optimize.hpp"

#include <cmath>
#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>
#include <stdexcept>

#include "analyzing.hpp"
#include "harness.hpp"
#include "nestflow/nest/interpreter.hpp"
#include "nestflow/nest/reader.hpp"
#include "programs.hpp"

namespace nestflow::bench::optimizer {
namespace {

// As `run --stats` counts them, on the input that the program's comment gives.
double operations(const std::string& text) {
  constexpr std::string_view mark = "# input:";
  std::istringstream input(text.substr(text.find(mark) + mark.size()));
  const auto read = [&] {
    std::int64_t number = 0;
    return input >> number ? std::optional(number) : std::nullopt;
  };
  const nest::RunResult result = nest::run(nest::read(text, "corpus"), {.read = read});
  if (result.fault) throw std::runtime_error(result.fault->message);
  return static_cast<double>(result.operations);
}

std::map<std::string, std::string> corpus(const std::string& folder) {
  std::map<std::string, std::string> texts;
  for (const auto& file : std::filesystem::directory_iterator(NESTFLOW_ROOT "/corpus/" + folder)) {
    std::ostringstream text;
    text << std::ifstream(file.path()).rdbuf();
    texts.emplace(file.path().stem(), text.str());
  }
  return texts;
}

// The percentage of operations saved, for each program and as their `geometric_mean`.
std::map<std::string, double> savings(const std::string& folder, const optimize::Options& options) {
  std::map<std::string, double> saved;
  double logarithms = 0;
  for (const auto& [name, text] : corpus(folder)) {
    const double share = operations(optimize::run(text, name, options).text) / operations(text);
    saved[name] = 100 * (1 - share);
    logarithms += std::log(share);
  }
  const double mean = std::exp(logarithms / static_cast<double>(saved.size()));
  saved["geometric_mean"] = 100 * (1 - mean);
  return saved;
}

void count_savings(benchmark::State& state, const std::string& folder) {
  for ([[maybe_unused]] auto iteration : state) {
    state.SetIterationTime(seconds_of([&] {
      for (const auto& [name, saved] : savings(folder, {})) state.counters[name] = saved;
    }));
  }
}

// Rosen's closing question: what the sharper monoids and solutions gain, and what they cost.
std::vector<std::pair<std::string, optimize::Options>> settings() {
  const auto all_but = [](std::initializer_list<std::string_view> left_out) {
    std::vector<std::string> names(optimize::passes().begin(), optimize::passes().end());
    for (const std::string_view name : left_out) std::erase(names, name);
    return names;
  };
  const auto without_affine = all_but({"equations", "counters"});
  const auto by = [&](LoopProduct product) -> optimize::Options {
    return {.passes = without_affine, .loop_products = [=](const Program& program) {
              return std::vector(program.procedures.size(), LoopProducts{product});
            }};
  };
  return {{"fixpoint", {.passes = without_affine, .fixpoint = true}},
          {"sets", {.passes = {"dead-stores", "jumps", "copies", "available", "busy", "invariants"}}},
          {"closure", by(LoopProduct::closure)},
          {"graham_wegman", by(LoopProduct::graham_wegman)},
          {"orbit", by(LoopProduct::orbit)},
          {"widening", by(LoopProduct::widening)},
          {"affine", {}}};
}

void race_settings(benchmark::State& state, const std::map<std::string, std::string>& texts, int rounds) {
  std::vector<Contender> contenders;
  for (const auto& setting : settings()) {
    contenders.push_back({setting.first, [&texts, options = setting.second] {
                            return seconds_of([&] {
                              for (const auto& [name, text] : texts) optimize::run(text, name, options);
                            });
                          }});
  }
  race(state, rounds, contenders);
}

// The bytes for each statement that `optimize` takes beyond what reading the program does.
void weigh(benchmark::State& state) {
  const std::string file = std::filesystem::temp_directory_path() / "nestflow-optimize.nest";
  const std::string text = structured_program({.statements = 100'000});
  std::ofstream(file) << text;
  const double statements = nest::read(text, file).procedures.back().tree.size();
  for ([[maybe_unused]] auto iteration : state) {
    run_weighed(state, "reading_MB", analyzing(file, "live", "rosen"));
    const std::string program = NESTFLOW_BUILD "/nestflow";
    state.SetIterationTime(run_weighed(state, "MB", {program, "optimize", file, "-o", file}).seconds);
    state.counters["bytes_per_statement"] =
        (state.counters["MB"] - state.counters["reading_MB"]) * 1e6 / statements;
  }
  std::filesystem::remove(file);
}

// A program of many like links. In a link `#` is its number and `@` the one before; in `last`, `#` is the
// number of links.
struct Chain {
  const char* name;
  std::string_view first, link, last;
  int small = 1'000;  // links

  std::string text(int links) const {
    std::string all(first);
    const auto put = [&](std::string_view pattern, int k) {
      for (const char c : pattern)
        all += c == '#' || c == '@' ? std::to_string(c == '#' ? k : k - 1) : std::string(1, c);
      all += '\n';
    };
    for (int k = 1; k <= links; ++k) put(link, k);
    put(last, links);
    return all;
  }
};

// In all but the last, a link can be rewritten only after its neighbour has been.
constexpr Chain chains[] = {
    {"dead_stores", "read x0;", "x# := x@ + 1;", "write x0"},
    {"dead_tests", "read x0;", "if x@ > 0 then x# := x# + 1;", "write x0"},
    {"dead_jumps", "read x0;", "if x@ then goto l#; x# := 1; l#: skip;", "write x0"},
    {"conditions", "x0 := 1;", "if x@ = 1 then x# := 1 else read x#;", "write x#"},
    {"copies", "read x0;", "x# := x@; write x#;", "write x#"},
    {"copies_and_reuse", "read a0; b0 := a0;", "a# := a@ * 3; b# := b@ * 3;", "write a#; write b#"},
    {"invariants", "read x0; for i from 1 to n do begin ", "x# := x@ * 3 + y;", "write i + x# end"},
    {"loop_nests", "", "for i from 0 to n - 1 do for j from 0 to n - 1 do c[i * n + j] := c[i * n + j] + #;",
     "skip", 300},
};

Contender optimizing(std::string name, const std::string& text) {
  return {std::move(name), [&text] { return seconds_of([&] { optimize::run(text, "generated"); }); }};
}

// `large_ratio` is the cost of ten times the program.
void race_sizes(benchmark::State& state, const std::string& small, const std::string& large) {
  race(state, 3, {optimizing("small", small), optimizing("large", large)});
}

void add_cases() {
  for (const std::string folder : {"loops", "helpers", "held-out"}) {
    add_case("optimize/operations/" + folder, [=](benchmark::State& state) { count_savings(state, folder); });
    add_case("optimize/question/" + folder, [=](benchmark::State& state) {
      race_settings(state, corpus(folder), 15);
      for (const auto& [name, options] : settings())
        state.counters[name + "_saved"] = savings(folder, options).at("geometric_mean");
    });
  }
  add_case("optimize/question/stb", [](benchmark::State& state) {
    if (const auto text = shared_file(state, "programs/real/stb.nest"))
      race_settings(state, {{"stb", *text}}, 3);
  });
  add_case("optimize/memory", weigh);
  for (const Chain& chain : chains) {
    const std::string name = std::string("optimize/size/") + chain.name;
    add_case(name, [&](benchmark::State& state) {
      race_sizes(state, chain.text(chain.small), chain.text(10 * chain.small));
    });
    add_case(name + "_in_a_loop", [&](benchmark::State& state) {
      const auto looped = [&](int links) { return "do begin " + chain.text(links) + "; read w end until w"; };
      race_sizes(state, looped(chain.small), looped(10 * chain.small));
    });
  }
  add_case("optimize/size/structured", [](benchmark::State& state) {
    race_sizes(state, structured_program({.statements = 5'000}), structured_program({.statements = 50'000}));
  });
  add_case("optimize/real/sqlite", [](benchmark::State& state) {
    if (const auto text = shared_file(state, "programs/real/sqlite.nest"))
      race(state, 3, {optimizing("whole", *text)});
  });
}

const bool registered = (add_cases(), true);

}  // namespace
}  // namespace nestflow::bench::optimizer
