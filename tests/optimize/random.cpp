// Seeded random programs, run before and after.
#include <doctest/doctest.h>

#include <cstdlib>
#include <map>
#include <random>

#include "behaviour.hpp"
#include "cli/shell.hpp"
#include "nestflow/optimize/optimize.hpp"
#include "random_helpers.hpp"
#include "support/random_nest.hpp"

namespace nestflow::test {
namespace {

// NESTFLOW_SEEDS=k tries the k-th further set of seeds.
template <class Check>
void for_seeds(std::uint64_t count, Check check) {
  const char* const set = std::getenv("NESTFLOW_SEEDS");
  const std::uint64_t first = set == nullptr ? 0 : std::strtoull(set, nullptr, 10) * count;
  for (std::uint64_t seed = first; seed < first + (sanitized ? count / 50 : count); ++seed) {
    CAPTURE(seed);
    check(seed);
  }
}

// Few variables and no faults give the rewrites most to do.
testing::NestOptions varied(std::uint64_t seed) {
  std::mt19937_64 random(~seed);
  const auto mostly = [&] { return random() % 3 != 0; };
  return {.statements = 3 + static_cast<unsigned>(random() % 30),
          .variables = 2 + static_cast<unsigned>(random() % 9),
          .leaves = mostly(),
          .gotos = mostly(),
          .calls = !mostly(),
          .arrays = mostly(),
          .division = mostly(),
          .reads = mostly(),
          .extremes = !mostly(),
          .terminating = mostly()};
}

// Replaces about one in `rarity` of the occurrences of a text by what `make` returns.
template <class Make>
std::string with_some(std::string text, std::string_view old, std::uint64_t seed, std::uint64_t rarity,
                      Make make) {
  std::mt19937_64 random(seed);
  for (std::size_t at = 0; (at = text.find(old, at)) != std::string::npos;) {
    const std::string put = random() % rarity == 0 ? make(random()) : std::string(old);
    text.replace(at, old.size(), put);
    at += put.size();
  }
  return text;
}

TEST_CASE("random programs behave as before") {
  int changed = 0, all = 0;
  for_seeds(2000, [&](std::uint64_t seed) {
    const std::string text = testing::random_nest(seed, varied(seed));
    changed += checked_optimize(text) != text ? 1 : 0;
    ++all;
  });
  CHECK(changed > all * 3 / 4);
}

TEST_CASE("so do programs with helper procedures, recursion and counters") {
  std::map<std::string_view, int> uses;
  for_seeds(2000, [&](std::uint64_t seed) {
    const std::string text = random_helpers(seed);
    optimize::Options options{.loop_products = choosing({static_cast<LoopProduct>(seed % 4)}),
                              .fixpoint = seed % 5 == 0};
    for (const std::string_view name : optimize::passes()) {
      if (seed % 3 == 0 && std::mt19937_64(seed + name.size())() % 2 == 0) options.passes.emplace_back(name);
    }
    const std::string channels = seed % 7 == 0 ? "channel p; " : "";
    const auto some_channel = [&](auto n) {
      return channels.empty() ? "read a;" : n % 2 == 0 ? "a := p;" : "m[1] := p;";
    };
    for (const optimize::Remark& remark :
         checked_run(channels + with_some(text, "read a;", seed, 2, some_channel), options).remarks)
      ++uses[remark.pass];
  });
  if (sanitized) return;
  for (const std::string_view pass : {"calls", "equations", "counters", "final-values", "unrolling"})
    CHECK_MESSAGE(uses[pass] > 30, pass);
}

TEST_CASE("random programs behave as before after any one pass, or any choice of passes") {
  for_seeds(900, [](std::uint64_t seed) {
    std::mt19937_64 random(seed);
    const auto names = optimize::passes();
    std::vector<std::string> chosen{std::string(names[random() % names.size()])};
    for (const std::string_view name : names) {
      if (seed % 2 == 0 && random() % 2 == 0) chosen.emplace_back(name);
    }
    std::string list;
    for (const std::string& name : chosen) list += name + ",";
    CAPTURE(list);
    checked_optimize(testing::random_nest(seed, varied(seed)), chosen);
  });
}

TEST_CASE("so they do with channels among their values") {
  for_seeds(400, [](std::uint64_t seed) {
    testing::NestOptions options = varied(seed);
    std::string text = testing::random_nest(seed, options);
    text = with_some(text, "begin\n", seed, 3,
                     [](auto n) { return n % 2 == 0 ? "begin a := p;\n" : "begin b := q;\n"; });
    text = with_some(text, " <> ", seed, 2, [](auto) { return " <> p and a = "; });
    text = with_some(text, "write ", seed, options.calls ? ~0U : 2, [](auto) { return "send p, "; });
    text = with_some(text, "read ", seed, options.calls ? ~0U : 2, [](auto) { return "receive p, "; });
    checked_optimize("channel p, q;\n" + text);
  });
}

TEST_CASE("so they do in any layout, with comments anywhere") {
  for_seeds(700, [](std::uint64_t seed) {
    std::string text = testing::random_nest(seed, varied(seed));
    text = with_some(text, "\n", seed, 1 + seed % 3, [](auto) { return " "; });
    text = with_some(text, " ", seed, 4 + seed % 20, [](std::uint64_t n) {
      const std::string note = std::to_string(n % 1000);
      const std::string gaps[] = {"\n", "\n\n\t", " # end; " + note + "\n", "\n  // x := " + note + "\n  ",
                                  "\u00A0"};
      return gaps[n % std::size(gaps)];
    });
    text = with_some(text, "then", seed, 3, [](auto) { return "THEN"; });
    text = with_some(text, "<=", seed, 2, [](auto) { return "≤"; });
    checked_optimize(text);
  });
}

}  // namespace
}  // namespace nestflow::test
