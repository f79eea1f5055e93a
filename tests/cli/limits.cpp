// The documented limits, in every command. A quadratic command would not finish.
#include <doctest/doctest.h>

#include <array>

#include "shell.hpp"

namespace nestflow::test {
namespace {

constexpr std::array every_command{"analyze limit.nest -a live",
                                   "analyze limit.nest -a constants --format json",
                                   "analyze limit.nest -a available --format none",
                                   "compare limit.nest -a reaching",
                                   "graph limit.nest",
                                   "run limit.nest",
                                   "optimize limit.nest",
                                   "check limit.nest",
                                   "explain limit.nest -a live --at 1 x",
                                   "explain limit.nest -a constants --at 2 x",
                                   "report limit.nest -o limit.html"};

void check_every_command(const std::string& text) {
  put_file("limit.nest", "x := y;\n" + text + ";\nwrite x");
  for (const std::string command : every_command) {
    const Result result = run(command + " >/dev/null");
    INFO(command, ": ", result.err.substr(0, 300));
    CHECK(result.status <= (command.starts_with("check") ? 1 : 0));
  }
}

// A sanitized build is too slow for the real sizes, and its stack frames are larger.
constexpr std::size_t deep = sanitized ? 400 : 10'000;

TEST_CASE("every command takes deep blocks") {
  check_every_command(repeated("begin\n", deep) + "x := x + 1" + repeated("\nend", deep));
}
TEST_CASE("every command takes a long else-if chain") {
  check_every_command(repeated("if x > y then write x else\n", deep) + "skip");
}
TEST_CASE("every command takes deep parentheses") {
  check_every_command("x := " + repeated("(", deep) + "x + 1" + repeated(")", deep));
}
TEST_CASE("every command takes a huge expression") {
  check_every_command("x := x" + repeated(" + y", 10 * deep));
}
TEST_CASE("every command takes an empty file") {
  put_file("limit.nest", "");
  for (const std::string command : every_command) {
    CAPTURE(command);
    CHECK(run(command).status == (command.starts_with("explain") ? 2 : 0));
  }
}

TEST_CASE("past the limit, the refusal is short, also with little memory" * doctest::skip(sanitized)) {
  put_file("limit.nest", repeated("begin ", 2'000'000) + repeated("end ", 2'000'000));
  // The other commands read their file as `analyze` does.
  for (const std::string command : {"analyze -a live", "check", "optimize", "run"}) {
    const Result result = shell("ulimit -v 4000000; nestflow " + command + " limit.nest");
    INFO(command, ": ", result.err.substr(0, 300));
    CHECK(result.status == 2);
    CHECK(contains(result.err, "deep"));
    CHECK(result.err.size() < 600);
  }
}

}  // namespace
}  // namespace nestflow::test
