#include "behaviour.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <optional>
#include <random>

#include "nestflow/nest/interpreter.hpp"
#include "nestflow/nest/reader.hpp"

namespace nestflow::test {
namespace {

struct Behaviour {
  // Each number written, and an empty entry for each one read.
  std::vector<std::optional<std::int64_t>> events;
  std::string fault;
  bool ended = true;
  std::uint64_t operations = 0;
};

Behaviour behaviour_of(const Program& program, const std::vector<std::int64_t>& input,
                       nest::RunOptions options) {
  Behaviour seen;
  std::size_t next = 0;
  options.read = [&] {
    seen.events.emplace_back();
    return next < input.size() ? std::optional(input[next++]) : std::nullopt;
  };
  options.write = [&](std::int64_t number) { seen.events.emplace_back(number); };
  const nest::RunResult result = nest::run(program, options);
  seen.operations = result.operations;
  if (result.fault) {
    seen.fault = result.fault->message;
    seen.ended = result.fault->cause != nest::RunFault::Cause::too_many_steps;
  }
  return seen;
}

// Run 0 has only zeros. The others set the variables of `main` too, also the new ones.
void compare_run(const Program& before, const Program& after, unsigned number, bool lost_a_loop) {
  constexpr std::uint64_t steps = 3000;
  std::mt19937_64 random(number);
  const auto draw = [&]() -> std::int64_t {
    if (number == 0) return 0;
    if (number == 3 && random() % 4 == 0) return random() % 2 == 0 ? INT64_MAX : INT64_MIN;
    return static_cast<std::int64_t>(random() % (number == 1 ? 4 : 15)) - (number == 1 ? 0 : 4);
  };
  std::vector<std::int64_t> input(number == 4 ? 2 : 40);
  std::ranges::generate(input, draw);
  nest::RunOptions options{.max_steps = steps};
  for (const Program* program : {&before, &after}) {
    const Effects& effects = program->procedures.back().effects;
    for (Variable v = 0; v < effects.variables(); ++v)
      options.variables.emplace_back(effects.name(v), draw());
  }
  Behaviour old = behaviour_of(before, input, options);
  Behaviour now = behaviour_of(after, input, options);
  // The one that has not ended gets more time.
  options.max_steps = 1000 * steps;
  // On the extreme inputs of run 3, a loop that surely ends can take longer than anyone can wait.
  if (number == 3 && lost_a_loop && !old.ended) {
    now.fault = old.fault;
    now.ended = false;
  }
  if (old.ended != now.ended)
    (old.ended ? now : old) = behaviour_of(old.ended ? after : before, input, options);
  if (!old.ended && !now.ended) {
    old.events.resize(std::min(old.events.size(), now.events.size()));
    now.events.resize(old.events.size());
  }
  CAPTURE(number);
  CHECK(old.fault == now.fault);
  CHECK(old.events == now.events);
}

std::vector<std::string> comments_of(const std::string& text) {
  std::vector<std::string> comments;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] != '#' && text.compare(at, 2, "//") != 0) continue;
    const std::size_t end = std::min(text.find('\n', at), text.size());
    comments.push_back(text.substr(at, end - at));
    at = end;
  }
  return comments;
}

}  // namespace

optimize::Result checked_run(const std::string& text, optimize::Options options) {
  options.remarks = true;
  INFO("before:\n", text.substr(0, 20'000));
  optimize::Result result = optimize::run(text, "before", options);
  INFO("after:\n", result.text.substr(0, 20'000));
  CHECK(result.remarks.empty() == (result.text == text));
  const Program before = nest::read(text, "before");
  Program after;
  try {
    after = nest::read(result.text, "after");
  } catch (const nest::ReadError& error) {
    FAIL_CHECK(std::string(error.what()));
    return result;
  }
  const bool lost_a_loop =
      std::ranges::count(result.remarks, "it only counts, and surely ends", &optimize::Remark::why) > 0;
  for (unsigned number = 0; number < 5; ++number) compare_run(before, after, number, lost_a_loop);
  CHECK(comments_of(before.text) == comments_of(after.text));
  const optimize::Result again = optimize::run(result.text, "after", options);
  if (again.text != result.text) {
    FAIL_CHECK("a second run changes line ", again.remarks.at(0).position.line, ": ", again.remarks[0].what);
  }
  return result;
}

Outcome outcome_of(const std::string& text, const std::vector<std::int64_t>& input) {
  const Behaviour seen = behaviour_of(nest::read(text, "counted"), input, {});
  std::string output;
  for (const auto& event : seen.events) output += event ? std::to_string(*event) + " " : "";
  return {output + seen.fault, seen.operations};
}

}  // namespace nestflow::test
