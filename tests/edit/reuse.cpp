// Actions that are given new meanings.
#include <doctest/doctest.h>
#include <malloc.h>

#include <array>
#include <set>
#include <string>

#include "nestflow/analyses/affine.hpp"
#include "nestflow/analyses/available.hpp"
#include "nestflow/analyses/chains.hpp"
#include "nestflow/analyses/constants.hpp"
#include "nestflow/analyses/copies.hpp"
#include "nestflow/analyses/live.hpp"
#include "nestflow/analyses/reaching.hpp"
#include "series.hpp"
#include "support/sanitized.hpp"

namespace nestflow::testing {
namespace {

// Keeps some assignments in a tree, and again and again takes one out and puts a new one elsewhere.
class Churn {
 public:
  Churn(Series& series, std::uint32_t variables) : series_(series), variables_(variables) {
    Effects& effects = series.start.effects;
    while (effects.variables() < variables) effects.add_variable("w" + std::to_string(effects.variables()));
    for (Handle& handle : ours_) handle = series.tree.insert(anywhere(), effects.add());
    effects.seal();
  }

  // The new one is `v := w` or `v := w + number`.
  Handle edit(std::int64_t number) {
    Handle& handle = ours_[series_.below(kept)];
    const Action action = series_.tree.action(handle);
    series_.tree.remove(handle);
    const std::array terms{Term{.value = variable(), .op = Op::variable}, Term{.value = number},
                           Term{.size = 3, .op = Op::add}};
    const Expression top = 2 * series_.below(2);
    series_.start.effects.reuse(action, {.value = top, .target = variable()},
                                std::span(terms).first(top + 1));
    return handle = series_.tree.insert(anywhere(), action);
  }

 private:
  static constexpr std::uint32_t kept = 30;

  Variable variable() { return series_.below(series_.below(2) == 0 ? 4 : variables_); }
  Place anywhere() {
    const Statement s = 1 + series_.below(series_.start.tree.size() - 1);
    return Place::just_before(series_.tree.original(s));
  }

  Series& series_;
  std::uint32_t variables_;
  std::array<Handle, kept> ours_;
};

// By their names, since an analysis that is made anew numbers its facts anew.
template <class A>
std::set<std::string> fact_names(const A& analysis, const FactSet* facts) {
  std::set<std::string> names;
  if (facts != nullptr) facts->for_each([&](Fact fact) { names.insert(analysis.name(fact)); });
  return names;
}

template <class A>
void require_same_names(Series& series, Incremental<A>& incremental, Statement s) {
  const A fresh(series.start.effects);
  const auto facts = incremental.out(series.now.handles[s]);
  REQUIRE(fact_names(incremental.analysis(), facts ? &*facts : nullptr) ==
          fact_names(fresh, plain_solve(series.now.tree, fresh).out(s)));
}

TEST_CASE("analyses follow actions that are used again") {
  Series series(3, {.statements = 30, .gotos = false});
  const Effects& effects = series.start.effects;
  Churn churn(series, 80);
  Incremental live(series.tree, Live(effects));
  Incremental reaching(series.tree, Reaching(effects));
  Incremental available(series.tree, Available(effects));
  Incremental copies(series.tree, Copies(effects));
  Affine affine(effects);
  for (int step = 0; step < (test::sanitized ? 60 : 200); ++step) {
    CAPTURE(step);
    // Now and then more than the effects keep a list of.
    for (int k = step % 30 == 29 ? 3000 : 2; k > 0; --k) churn.edit(series.below(3));
    const Handle last = churn.edit(1);
    series.now = series.tree.snapshot();
    const auto s =
        static_cast<Statement>(std::ranges::find(series.now.handles, last) - series.now.handles.begin());
    series.require_fixpoint(live);
    series.require_fixpoint(reaching);
    require_same_names(series, available, s);
    require_same_names(series, copies, s);

    const Action action = series.tree.action(last);
    std::set<Variable> used;
    effects.uses(action).for_each([&](Variable v) { used.insert(v); });
    REQUIRE(used == std::set{static_cast<Variable>(effects.terms(effects[action])[0].value)});
    affine.catch_up();
    REQUIRE(affine.map(action) == Affine(effects).map(action));
  }
}

TEST_CASE("a definition that another action shares keeps its number") {
  Effects effects;
  const Variable x = effects.add_variable("x");
  const Action start = effects.add({.target = x});
  const Action step = effects.add({.target = x, .same_definition = start});
  effects.reuse(start, {.target = x});
  CHECK(Reaching(effects).size() == 3);
  effects.reuse(step, {.target = x});
  CHECK(Reaching(effects).size() == 3);
  CHECK_THROWS_AS(effects.reuse(0, {}), Error);
  CHECK_THROWS_AS(effects.reuse(step + 1, {}), Error);
  CHECK_THROWS_AS(effects.reuse(step, {.value = 1}, std::array{Term{}}), Error);
}

// The sanitizers keep the heap's figures to themselves.
#if defined(__GLIBC__) && defined(__OPTIMIZE__)
TEST_CASE("memory does not grow over a million edits with new actions") {
  Series series(2, {.statements = 200});
  const Effects& effects = series.start.effects;
  Churn churn(series, 80);
  Incremental live(series.tree, Live(effects));
  Incremental reaching(series.tree, Reaching(effects));
  Incremental constants(series.tree, Constants(effects));
  Chains chains(series.tree, effects);
  std::int64_t number = 0;
  const auto heap_after = [&](int edits) {
    for (int k = 0; k < edits; k += 2) {
      const Handle made = churn.edit(++number);
      if (k % 64 != 0) continue;
      live.in(made);
      reaching.in(made);
      constants.in(made);
      chains.uses(made, effects[series.tree.action(made)].target);
    }
    return mallinfo2().uordblks + mallinfo2().hblkhd;
  };
  const std::size_t settled = heap_after(200'000);
  // One byte for each edit would show.
  CHECK(heap_after(1'000'000) < settled + 250'000);
}
#endif

}  // namespace
}  // namespace nestflow::testing
