// Whole programs: the corpus, real ones, and those at the limits.
#include <doctest/doctest.h>

#include <cmath>
#include <iterator>
#include <map>
#include <sstream>

#include "behaviour.hpp"
#include "cli/shell.hpp"
#include "nestflow/optimize/optimize.hpp"

namespace nestflow::test {
namespace {

// The operations that each program of a folder of the corpus counts, before and after.
std::map<std::string, std::pair<std::uint64_t, std::uint64_t>> operations_in(const std::string& folder) {
  std::map<std::string, std::pair<std::uint64_t, std::uint64_t>> counts;
  for (const auto& file : std::filesystem::directory_iterator(NESTFLOW_ROOT "/corpus/" + folder)) {
    CAPTURE(file.path());
    constexpr std::string_view mark = "# input:";
    const std::string text = file_text(file.path());
    std::istringstream numbers(text.substr(text.find(mark) + mark.size()));
    const std::vector<std::int64_t> input(std::istream_iterator<std::int64_t>(numbers), {});
    const Outcome before = outcome_of(text, input);
    const Outcome after = outcome_of(optimize::run(text, folder).text, input);
    CHECK(after.output == before.output);
    counts[file.path().stem()] = {before.operations, after.operations};
  }
  return counts;
}

TEST_CASE("the loops of the corpus write the same, with no more operations than the first release left") {
  const std::map<std::string, std::uint64_t> released{
      {"blur", 89'737}, {"bubble", 19'640},   {"distance", 37'376}, {"eliminate", 27'015},
      {"heat", 64'662}, {"knapsack", 21'002}, {"multiply", 78'829}, {"paths", 67'212}};
  const auto counts = operations_in("loops");
  for (const auto& program : released)
    CHECK_MESSAGE(counts.at(program.first).second <= program.second, program.first);
}

TEST_CASE("the programs with helpers write the same, and save 45% of their operations") {
  const auto counts = operations_in("helpers");
  REQUIRE(counts.size() >= 8);
  double logarithms = 0;
  for (const auto& [name, count] : counts)
    logarithms += std::log(static_cast<double>(count.second) / static_cast<double>(count.first));
  CHECK(std::exp(logarithms / static_cast<double>(counts.size())) <= 0.55);
}

TEST_CASE("the held-out programs write the same with fewer operations") {
  const auto counts = operations_in("held-out");
  CHECK(counts.size() >= 6);
  for (const auto& program : counts)
    CHECK_MESSAGE(program.second.second < program.second.first, program.first);
}

TEST_CASE("real programs come to rest in one run" * doctest::test_suite("shared")) {
  for (const std::string name : {"stb", "scanner", "sqlite"}) {
    if (sanitized && name != "stb") continue;
    CAPTURE(name);
    const std::string text = file_text(NESTFLOW_SHARED "/programs/real/" + name + ".nest");
    const std::string once = optimize::run(text, name).text;
    CHECK(once.size() < text.size());
    CHECK(optimize::run(once, name, {.remarks = true}).remarks.empty());
  }
}

// A sanitized build is too slow for the real sizes.
constexpr std::size_t levels = sanitized ? 300 : 10'000;

void check_large(const std::string& text, const std::string& expected) {
  const std::string result = optimize::run(text, "large").text;
  CHECK_MESSAGE((result == expected), result.substr(0, 200));
}

TEST_CASE("rewrites reach through deep nesting") {
  const auto nested = [](const char* open, const char* inside, const char* close) {
    return repeated(open, levels) + inside + repeated(close, levels);
  };
  check_large("x := 1; " + nested("begin ", "write x", " end"), nested("begin ", "write 1", " end"));
  check_large("x := 1; " + nested("if x then ", "write y", ""), "write y");
  check_large(nested("if x > y then ", "z := 1", "") + "; write x", "write x");
  check_large("k := 2; " + nested("if a[x] then write x else ", "write k", ""),
              nested("if a[x] then write x else ", "write 2", ""));
  check_large(nested("if m[x] then write a * b else ", "write a * b", ""),
              "t1 := a * b;\n" + nested("if m[x] then write t1 else ", "write t1", ""));
  check_large(nested("while m[x] do begin y := x; write y; ", "read x", " end"),
              nested("while m[x] do begin write x; ", "read x", " end"));
  check_large(nested("for i from 1 to n do ", "write a * b", ""),
              "t1 := a * b;\n" + nested("for i from 1 to n do ", "write t1", ""));
  check_large("x := 1; write " + nested("(x + ", "0", ")"), "write " + std::to_string(levels));
}

TEST_CASE("rewrites reach through a huge expression") {
  check_large("x := 1; write 0" + repeated(" + x", 10 * levels), "write " + std::to_string(10 * levels));
  check_large("x := y; write z" + repeated(" + x", 10 * levels), "write z" + repeated(" + y", 10 * levels));
}

TEST_CASE("a long chain of rewrites is followed to its end") {
  const auto chain = [](std::string_view link) {
    std::string text;
    for (std::size_t k = 1; k <= levels / 5; ++k) {
      for (const char c : link)
        text += c == '#' || c == '@' ? std::to_string(c == '#' ? k : k - 1) : std::string(1, c);
    }
    return text;
  };
  const std::string last = std::to_string(levels / 5);
  check_large(chain("x# := x@ + 1; ") + "write x0", "write x0");
  check_large(chain("x# := x@; ") + "write x" + last, "write x0");
  check_large(chain("if x@ then goto l#; x# := 1; l#: write #; ") + "write x0",
              chain("write #; ") + "write x0");
  check_large("x0 := 1; " + chain("if x@ then x# := 1; ") + "write x" + last, "write 1");
  check_large("do begin " + chain("if x@ then x# := x# + 1; ") + "read x0 end until x0",
              "do begin read x0 end until x0");
  check_large("b0 := a0; " + chain("a# := a@ * 3; b# := b@ * 3; ") + "write a" + last + " * b" + last,
              chain("a# := a@ * 3; ") + "write a" + last + " * a" + last);
}

}  // namespace
}  // namespace nestflow::test
