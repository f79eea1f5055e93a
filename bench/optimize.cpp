// What `optimize` saves on the corpus, and how its time grows with the program.
#include "nestflow/optimize/optimize.hpp"

#include <cmath>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>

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

// Each counter is the percentage of operations saved.
void count_savings(benchmark::State& state) {
  for ([[maybe_unused]] auto iteration : state) {
    double logarithms = 0, programs = 0, least = 100, seconds = 0;
    for (const auto& file : std::filesystem::directory_iterator(NESTFLOW_ROOT "/corpus/loops")) {
      std::ostringstream text;
      text << std::ifstream(file.path()).rdbuf();
      std::string optimized;
      seconds += seconds_of([&] { optimized = optimize::run(text.str(), file.path()).text; });
      const double share = operations(optimized) / operations(text.str());
      state.counters[file.path().stem()] = 100 * (1 - share);
      least = std::min(least, 100 * (1 - share));
      logarithms += std::log(share);
      ++programs;
    }
    state.counters["geometric_mean"] = 100 * (1 - std::exp(logarithms / programs));
    state.counters["least"] = least;
    state.SetIterationTime(seconds);
  }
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
  add_case("optimize/operations", count_savings);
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
