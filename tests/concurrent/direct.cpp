// What the direct method finds, and how much it solves for that.
#include <doctest/doctest.h>

#include <algorithm>
#include <random>

#include "nestflow/algebra/laws.hpp"
#include "nestflow/nest/reader.hpp"
#include "solving.hpp"

namespace nestflow::test {
namespace {

using concurrent::ConstantFlow;
using concurrent::RangeFlow;
using concurrent::ValueSet;

// Each `#` is k, and each `@` is k + 1.
std::string numbered(std::string_view pattern, int k) {
  std::string text;
  for (const char c : pattern)
    c == '#' || c == '@' ? text += std::to_string(c == '#' ? k : k + 1) : text += c;
  return text;
}

std::string shuffled(std::string_view pattern, int count) {
  std::vector<std::string> parts(static_cast<std::size_t>(count));
  for (int k = 0; k < count; ++k) parts[static_cast<std::size_t>(k)] = numbered(pattern, k);
  std::shuffle(parts.begin(), parts.end(), std::mt19937(1));
  std::string text;
  for (const std::string& part : parts) text += part;
  return text;
}

template <class A>
struct Counted {
  typename A::Message last;  // on the channel that is declared last
  std::size_t solves = 0;
};

template <class A>
Counted<A> count_solves(const std::string& text) {
  const Program program = nest::read(text, "counted");
  std::size_t solves = 0;
  const auto found =
      concurrent::solve_directly<A>(concurrent::resolve_routes(program),
                                    [&](const Procedure& process, const concurrent::Connected<A>& analysis) {
                                      ++solves;
                                      return solve(process.tree, analysis);
                                    });
  return {found.mail.carried(static_cast<std::uint32_t>(program.channels.size() - 1)), solves};
}

TEST_CASE("each stage of a pipeline is solved once, whatever the order in the file") {
  const auto found = count_solves<ConstantFlow>(
      shuffled("channel c# process p# begin receive c#, x; send c@, x + 1 end\n", 300) +
      "channel c300 send c0, 5");
  CHECK(found.last == Constant({305}));
  CHECK(found.solves == 301);
}

TEST_CASE("many senders on one channel wake its receivers once, and cause no widening") {
  const auto found = count_solves<RangeFlow>(
      shuffled("process s# begin send c, # end process r# begin receive c, x; send d, x + 1 end\n", 200) +
      "channel c, d");
  CHECK(found.last == Range(1, 200));
  CHECK(found.solves == 400);
}

TEST_CASE("a long dialogue is not solved again for each message") {
  std::string text = shuffled("channel q#, a# process w# begin receive q#, x; send a#, x + 1 end\n", 1000) +
                     "channel result x := 0;";
  for (int k = 0; k < 1000; ++k) text += numbered("send q#, x; receive a#, x;\n", k);
  const auto found = count_solves<ConstantFlow>(text + "send result, x");
  CHECK(found.last == Constant({1000}));
  CHECK(found.solves < 2400);
  CHECK(count_solves<RangeFlow>(text + "send result, x").last == Range(1000, 1000));
}

TEST_CASE("a range that goes round a ring is widened, and narrowed again") {
  const std::string ring =
      shuffled("channel c# process p# begin while 1 do begin receive c#, x; send c@, x + 1 end end\n", 50) +
      "channel c50 send c0, 0; while 1 do begin receive c50, x; if x < 1000 then send c0, x end";
  const auto found = count_solves<RangeFlow>(ring);
  CHECK(found.last == Range(50, 1049));
  CHECK(found.solves < 51 * 10);
  const Program program = nest::read(ring, "ring");
  CHECK(concurrent::algorithm_b<RangeFlow>(concurrent::Routes(program)).mail.carried(50).low() <= 50);
}

TEST_CASE("Algorithm C follows a channel that is sent as a message") {
  const Program program = nest::read(
      "channel a, b, idle process second begin receive a, c; send c, 20 + 1 end "
      "process third begin receive b, x end send a, b",
      "three");
  const auto found = concurrent::algorithm_c<ConstantFlow>(concurrent::Routes(program));
  CHECK((*found.procedures[1].exit())[0] == Constant({21}));
  CHECK(found.mail.carried(0) == Constant({1, true}));
  CHECK(found.mail.carried(2) == Constant::top());
  CHECK(found.graph.blocked.empty());
}

TEST_CASE("the transfer functions of values are monotone") {
  const Program program = nest::read(
      "channel c; x := x * y; y := 6 / x; x := x < y; y := x % y; if x < y then x := c; if x <> y then y := "
      "x + 1",
      "laws");
  const Effects& effects = program.procedures[0].effects;
  std::vector<Transition> transitions;
  for (Action action = 1; action < effects.actions(); ++action) {
    transitions.push_back({action});
    if (effects[action].role == Role::condition)
      transitions.insert(transitions.end(), {{action, 0}, {action, 1}});
  }
  const std::vector<ValueSet> sets{
      {{0}}, {{1}}, {{0, true}}, {{0}, {2}, {0, true}}, {{1}, {2}, {3}, {5}}, ValueSet::bottom()};
  std::vector<concurrent::Values::Value> samples;
  for (const ValueSet& x : sets) {
    for (const ValueSet& y : sets) {
      samples.push_back(concurrent::Values::boundary());
      samples.back().set(0, x);
      samples.back().set(1, y);
    }
  }
  const auto report = check_laws(concurrent::Values(effects), transitions, samples, 1);
  CHECK(!report.not_semilattice);
  CHECK(!report.not_monotone);
}

}  // namespace
}  // namespace nestflow::test
