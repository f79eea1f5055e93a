// Each path is held against the statement tree, and its effect against the analysis itself.
#include <doctest/doctest.h>

#include <algorithm>
#include <optional>

#include "nestflow/analyses/available.hpp"
#include "nestflow/analyses/busy.hpp"
#include "nestflow/analyses/constants.hpp"
#include "nestflow/analyses/copies.hpp"
#include "nestflow/analyses/dominators.hpp"
#include "nestflow/analyses/live.hpp"
#include "nestflow/analyses/reaching.hpp"
#include "nestflow/driver/catalog.hpp"
#include "nestflow/driver/explain.hpp"
#include "nestflow/nest/reader.hpp"
#include "shell.hpp"
#include "support/random_nest.hpp"

namespace nestflow::test {
namespace {

using driver::PathStep;
using Place = PathStep::Place;

// The arm by which `b` follows `a` at once, `none` if no test leads there, and nothing if `b` cannot follow.
std::optional<std::uint32_t> arm_between(const Tree& tree, const PathStep& a, const PathStep& b) {
  const Statement s = a.statement;
  const auto is = [&](Statement t, Place place) { return b.statement == t && b.place == place; };
  const auto only = [&](Statement t, Place place) {
    return is(t, place) ? std::optional(none) : std::nullopt;
  };
  const auto either = [&](std::uint32_t into_body) -> std::optional<std::uint32_t> {
    if (is(s + 1, Place::in)) return into_body;
    return is(s, Place::out) ? std::optional(1 - into_body) : std::nullopt;
  };
  if (a.place == Place::step) return only(s, Place::test);
  if (a.place == Place::test) return either(tree.kind(s) == Kind::for_loop ? 0 : 1);
  if (a.place == Place::out) {
    if (s == 0) return std::nullopt;
    const Statement whole = tree.parent(s);
    switch (tree.kind(whole)) {
      case Kind::while_loop: return only(whole, Place::in);
      case Kind::until_loop: return only(whole, Place::test);
      case Kind::for_loop: return only(whole, Place::step);
      case Kind::sequence:
        return tree.end(s) < tree.end(whole) ? only(tree.end(s), Place::in) : only(whole, Place::out);
      default: return only(whole, Place::out);
    }
  }
  switch (tree.kind(s)) {
    case Kind::jump: return only(tree.target(s).statement, static_cast<Place>(tree.target(s).side));
    case Kind::while_loop: return either(0);
    case Kind::for_loop: return only(s, Place::test);
    case Kind::choice: {
      std::uint32_t arm = 0;
      for (Statement part = s + 1; part < tree.end(s); part = tree.end(part), ++arm) {
        if (is(part, Place::in)) return arm;
      }
      return !tree.exhaustive(s) && is(s, Place::out) ? std::optional(arm) : std::nullopt;
    }
    default: return tree.end(s) > s + 1 ? only(s + 1, Place::in) : only(s, Place::out);
  }
}

bool exists(const Tree& tree, const driver::Path& path) {
  return std::ranges::adjacent_find(path.steps, [&](const PathStep& a, const PathStep& b) {
           return !arm_between(tree, a, b);
         }) == path.steps.end();
}

Action action_of(const Tree& tree, const PathStep& step) {
  const Statement s = step.statement;
  return std::array{tree.action(s), none, tree.test(s), tree.step(s)}[static_cast<std::size_t>(step.place)];
}

bool is_at(const PathStep& step, Point point) {
  return step.statement == point.statement && step.place == static_cast<Place>(point.side);
}

// Calls `check` on a sample of the points that have a value, in some random programs.
void for_random_points(
    const std::string& analysis,
    const std::function<void(const driver::Results&, const Procedure&, driver::Facts&, Point)>& check) {
  for (std::uint64_t seed = 1; seed <= 30; ++seed) {
    const Program program = nest::read(
        testing::random_nest(
            seed, {.statements = 24, .variables = 3, .calls = false, .terminating = seed % 2 == 0}),
        "r.nest");
    const Procedure& procedure = program.procedures[0];
    const driver::Results results = driver::analyze(program, driver::Request{analysis});
    const auto facts = results.answers->facts(0);
    for (Statement s = 1; s < procedure.tree.size(); s += 2) {
      const Point point{s, procedure.tree.has_test_point(s) ? Side::test : s % 3 == 0 ? Side::out : Side::in};
      INFO(analysis, ", seed ", seed, ", statement ", s);
      if (facts->reached(point)) check(results, procedure, *facts, point);
    }
  }
}

template <class A>
void check_set_paths(const std::string& name) {
  constexpr bool forward = A::direction == Direction::forward;
  std::array<int, 2> seen{};
  for_random_points(name, [&](const driver::Results& results, const Procedure& procedure,
                              driver::Facts& facts, Point point) {
    const A analysis(procedure.effects);
    const auto stride = static_cast<Fact>((analysis.size() / 4) + 1);
    for (Fact fact = point.statement % stride; fact < analysis.size(); fact += stride) {
      if (analysis.name(fact) == "0:0") continue;
      const auto why = explain(results, {0, point, analysis.name(fact)});
      REQUIRE(why.holds == facts.set(point)->contains(fact));
      if (why.paths.empty()) {
        REQUIRE((!forward && why.holds == (A::confluence == Confluence::all_paths)));
        continue;
      }
      REQUIRE(exists(procedure.tree, why.paths[0]));
      std::vector<PathStep> steps = why.paths[0].steps;
      if (!forward) std::ranges::reverse(steps);
      REQUIRE(is_at(steps.back(), point));
      const bool from_boundary = is_at(steps.front(), {0, forward ? Side::in : Side::out});
      if (forward) steps.pop_back();

      // The path must turn the opposite into the answer.
      FactSet set(analysis.size());
      if (from_boundary) analysis.boundary(set);
      if (!from_boundary && !why.holds) set.insert(fact);
      for (const PathStep& step : steps) {
        if (action_of(procedure.tree, step) != none) analysis.transfer(action_of(procedure.tree, step), set);
      }
      REQUIRE(set.contains(fact) == why.holds);
      ++seen[why.holds ? 1 : 0];
    }
  });
  CHECK(std::ranges::min(seen) > 5);
}

TEST_CASE("each path that explains a set fact exists, and has that effect") {
  check_set_paths<Available>("available");
  check_set_paths<Busy>("busy");
  check_set_paths<Live>("live");
  check_set_paths<Reaching>("reaching");
  check_set_paths<Copies>("copies");
  check_set_paths<Dominators>("dominators");
}

// The constants at the end of a path, from the solver's at its start. Nothing if a test rules it out.
std::optional<Constants::Value> constants_along(const Procedure& procedure, driver::BindingFacts& facts,
                                                const std::vector<PathStep>& steps) {
  const Constants analysis(procedure.effects);
  const Statement first = steps[0].statement;
  Constants::Value state = Constants::boundary();
  for (const auto& [name, number] :
       facts.bindings(steps[0].place == Place::step ? Point{first + 1, Side::out}
                                                    : Point{first, static_cast<Side>(steps[0].place)})) {
    for (Variable v = 0; v < procedure.effects.variables(); ++v) {
      if (procedure.effects.name(v) == name)
        state.set(v, Constant(Datum{std::get<std::int64_t>(number.held)}));
    }
  }
  for (std::size_t k = 0; k + 1 < steps.size(); ++k) {
    const Action action = action_of(procedure.tree, steps[k]);
    const std::uint32_t arm = arm_between(procedure.tree, steps[k], steps[k + 1]).value_or(none);
    if (action != none && !analysis.transfer(action, state)) return std::nullopt;
    if (arm != none && !analysis.assume(action, arm, state)) return std::nullopt;
  }
  return state;
}

TEST_CASE("each path that explains a constant exists, and brings the value that it names") {
  int meetings = 0;
  int confirmed = 0;
  int unconfirmed = 0;
  for_random_points("constants", [&](const driver::Results& results, const Procedure& procedure,
                                     driver::Facts& erased, Point point) {
    auto& facts = dynamic_cast<driver::BindingFacts&>(erased);
    for (Variable v = 0; v < procedure.effects.variables(); ++v) {
      const auto why = explain(results, {0, point, procedure.effects.name(v)});
      REQUIRE(!why.paths.empty());
      REQUIRE(is_at(why.paths[0].steps.back(), point));
      for (const driver::Path& path : why.paths) {
        REQUIRE(exists(procedure.tree, path));
        unconfirmed += path.title.starts_with("The analysis follows") ? 1 : 0;
        const std::string claim =
            path.title.starts_with("Every") ? "On this path " + why.verdict : path.title;
        const auto state = constants_along(procedure, facts, path.steps);
        for (Variable named = 0; named < procedure.effects.variables(); ++named) {
          const std::string prefix = "On this path " + procedure.effects.name(named) + " is ";
          if (!claim.starts_with(prefix)) continue;
          REQUIRE(state.has_value());
          REQUIRE((*state)[named].value() != nullptr);
          CHECK(prefix + std::to_string((*state)[named].value()->number) == claim);
          ++confirmed;
          meetings += why.holds ? 0 : 1;
        }
      }
    }
  });
  CHECK(meetings > 50);
  // The analysis merges paths, so now and then it follows one that the tests on the way rule out together.
  CHECK(unconfirmed < confirmed / 10);
}

TEST_CASE("explain shows where two values meet") {
  const std::string arms = "if p then\n x := 1\nelse\n x := 2;\ny := x + 1;\nwrite y";
  CHECK(contains(run("explain - -a constants --at 6 y", arms).out,
                 "The values 1 and 2 of x meet after the 'if' at 1:1."));
  CHECK(contains(run("explain - -a constants --at 3 i", "i := 0;\nwhile p do i := i + 1;\nwrite i").out,
                 "The values 0 and 1 of i meet at the test of the 'while' at 2:1."));
  const std::string swap =
      "a := 4; b := 9;\nwhile p do begin t := a; a := b; b := t; if t > 3 then skip end;\nwrite a";
  CHECK(contains(run("explain - -a constants --at 3 a", swap).out, "The values 4 and 9 of a meet"));
  CHECK(contains(run("explain - -a constants --at 2 x", "read x;\nwrite x").out, "x is read from the input"));
  CHECK(contains(run("explain - -a constants --at 2 x=4", "if x = 3 then\nwrite x").out,
                 "x is 3, not 4, before"));
}

TEST_CASE("explain takes an analysis that has no explainer of its own") {
  const std::string arms = "x := 1;\nif p then\n  x := 5;\ny := 0;\nwrite x";
  const std::string out = run("explain - -a ranges --at 5 x", arms).out;
  for (const char* part :
       {"x is [1,5] before", "<- x becomes [1,1]", "<- x becomes [5,5]", "2 different values of x meet"})
    CHECK_MESSAGE(contains(out, part), out);
  CHECK(contains(run("explain - -a ranges --at 5 'x=[1, 2]'", arms).out, "x is [1,5], not [1,2], before"));
  CHECK(contains(run("explain - -a ranges --at 2 p", arms).out, "<- p is unknown there"));
  CHECK(contains(run("explain - -a ranges --at 2 p", "if p > 3 and p < 9 then\n  write p").out,
                 "<- p becomes [4,8]"));
}

TEST_CASE("the trace of a backward analysis shows the values that it finds") {
  const std::string out =
      run("analyze - -a live --trace --format none", "y := 1;\nwhile p do\n  write n").out;
  CHECK_MESSAGE(contains(out, "in of 1:1 = {n, p}"), out);
}

TEST_CASE("explain names what it cannot find") {
  const std::string text = "count := a + b;\n\ngoto l;\nskip;\nl: write count";
  CHECK(contains(run("explain - -a live --at 2 count", text).err, "the next one is on line 3"));
  CHECK(contains(run("explain - -a live --at 3 cuont", text).err, "did you mean 'count'?"));
  CHECK(contains(run("explain - -a ranges --at 3 cuont", text).err, "did you mean 'count'?"));
  CHECK(contains(run("explain - -a available --at 4 'a + b'", text).out, "no way from the start"));
  CHECK(contains(run("explain - -a reaching --at 5 count@1", text).out, "count@1:1 is in force before"));
}

TEST_CASE("explain follows paths through C" * doctest::skip(!NESTFLOW_HAS_C)) {
  put_file("why.c", "int f(int p) {\n  int x = 1;\n  if (p && f(0))\n    x = 2;\n  return x;\n}\n");
  const Result live = run("explain why.c -a live --at 3 x");
  CHECK(contains(live.out, "x is live before"));
  CHECK(contains(live.out, "<- reads x"));
  CHECK(!contains(live.out, "x = 2"));
  CHECK(contains(run("explain why.c -a reaching --at 4 --side out x@2").out, "x = 2"));
}

}  // namespace
}  // namespace nestflow::test
