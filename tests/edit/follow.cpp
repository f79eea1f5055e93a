// After any series of edits, the answers are those of a fresh solve by the plain iterative solver.
#include <doctest/doctest.h>

#include <bitset>
#include <random>
#include <thread>

#include "nestflow/analyses/available.hpp"
#include "nestflow/analyses/busy.hpp"
#include "nestflow/analyses/constants.hpp"
#include "nestflow/analyses/copies.hpp"
#include "nestflow/analyses/dominators.hpp"
#include "nestflow/analyses/live.hpp"
#include "nestflow/analyses/ranges.hpp"
#include "nestflow/analyses/reaching.hpp"
#include "nestflow/solver/incremental.hpp"
#include "support/plain_solver.hpp"
#include "support/random_edits.hpp"
#include "support/random_tree.hpp"
#include "support/sanitized.hpp"

namespace nestflow::testing {
namespace {

// Liveness with no closed form, for the backward direction of that way of following.
struct AppliedLive {
  struct Value {
    std::bitset<80> live;
    static Value top() { return {}; }
    bool meet(const Value& other) { return std::exchange(live, live | other.live) != (live | other.live); }
    bool operator==(const Value&) const = default;
  };
  static constexpr Direction direction = Direction::backward;
  const Effects& effects;

  static Value boundary() { return {1}; }
  void transfer(Action action, Value& x) const {
    const Effect& effect = effects[action];
    if (effect.target != none && !x.live[effect.target]) return;
    if (effect.target != none) x.live.reset(effect.target);
    for (const Term& term : effects.terms(effect)) {
      if (term.op == Op::variable) x.live.set(static_cast<std::size_t>(term.value));
    }
  }
};

// Its actions erase the same few ranges, each of several words.
struct Stripes {
  static constexpr Direction direction = Direction::forward;
  static constexpr Confluence confluence = Confluence::all_paths;
  const Effects& effects;

  static std::size_t size() { return 700; }
  static void boundary(auto& facts) { facts.insert(0, 700); }
  void transfer(Action action, auto& facts) const {
    if (effects[action].target == none) return;
    const Fact first = effects[action].target % 5 * 100;
    facts.erase(first, first + 100 + (action % 3 * 70));
    facts.insert(action % 700);
  }
};

struct Series {
  Series(std::uint32_t seed, std::uint32_t size, bool gotos)
      : random(seed),
        start(random_procedure(seed, {.statements = size, .gotos = gotos && seed % 2 == 0})),
        tree(start.tree),
        editor(tree, start.effects, [this](std::uint32_t n) { return below(n); }, size, gotos) {}

  std::uint32_t below(std::uint32_t n) { return static_cast<std::uint32_t>(random() % n); }

  void edit_a_little() {
    for (std::uint32_t k = 1 + below(4); k > 0; --k) {
      try {
        editor.edit();
      } catch (const Error&) {
        ++refused;
      }
    }
    now = tree.snapshot();
  }

  // Often only a few points are asked for, so that the follower is left with work undone.
  template <class A>
  void require_same(Incremental<A>& follower, const Solution<ValueOf<A>>& fresh) {
    INFO(doctest::toString<A>());
    const bool all = below(4) == 0;
    for (std::uint32_t k = 0; k < (all ? now.tree.size() : below(3)); ++k) {
      const Statement s = all ? k : below(now.tree.size());
      for (const Side side : {Side::in, Side::out, Side::test}) {
        const auto value = follower.at(now.handles[s], side);
        const auto* expected = fresh.at({s, side});
        const bool same = expected == nullptr ? !value : value == *expected;
        REQUIRE_MESSAGE(same, "statement ", s, " side ", static_cast<int>(side));
      }
    }
  }

  template <class A>
  void require_fixpoint(Incremental<A>& follower) {
    require_same(follower, plain_solve(now.tree, A{start.effects}));
  }

  std::mt19937 random;
  RandomProcedure start;
  EditableTree tree;
  RandomEditor editor;
  EditableTree::Snapshot now;
  std::uint32_t refused = 0;
};

TEST_CASE("the set analyses follow edits, all on one tree") {
  for (std::uint32_t seed = 0; seed < (test::sanitized ? 8 : 24); ++seed) {
    CAPTURE(seed);
    Series series(seed, seed % 8 == 7 ? 250 : 10 + (2 * seed), seed % 3 != 0);
    const Effects& effects = series.start.effects;
    Incremental live(series.tree, Live(effects));
    Incremental reaching(series.tree, Reaching(effects));
    Incremental available(series.tree, Available(effects));
    Incremental busy(series.tree, Busy(effects));
    Incremental copies(series.tree, Copies(effects));
    Incremental dominators(series.tree, Dominators(effects));
    Incremental stripes(series.tree, Stripes{effects});
    for (int step = 0; step < (seed % 8 == 7 ? 60 : 250); ++step) {
      CAPTURE(step);
      series.edit_a_little();
      series.require_fixpoint(live);
      series.require_fixpoint(reaching);
      series.require_fixpoint(available);
      series.require_fixpoint(busy);
      series.require_fixpoint(copies);
      series.require_fixpoint(dominators);
      if (step % 8 == 0) series.require_fixpoint(stripes);
    }
    CHECK(series.refused > 0);
  }
}

TEST_CASE("analyses with no closed form follow edits") {
  for (std::uint32_t seed = 0; seed < (test::sanitized ? 8 : 24); ++seed) {
    CAPTURE(seed);
    Series series(seed, 10 + (4 * seed), seed % 3 != 0);
    const Effects& effects = series.start.effects;
    Incremental live(series.tree, AppliedLive{effects});
    Incremental constants(series.tree, Constants(effects), LoopProduct::closure);
    Incremental sharp(series.tree, Constants(effects), LoopProduct::orbit);
    Incremental ranges(series.tree, Ranges(effects));
    for (int step = 0; step < 150; ++step) {
      CAPTURE(step);
      series.edit_a_little();
      series.require_fixpoint(live);
      series.require_fixpoint(constants);
      series.require_same(sharp,
                          solve(series.now.tree, Constants(effects), {.products = {LoopProduct::orbit}}));
      series.require_same(ranges, solve(series.now.tree, Ranges(effects)));
    }
  }
}

TEST_CASE("jobs with large stacks run on the caller's thread") {
  constexpr std::size_t megabyte = std::size_t{1} << 20;
  const auto caller = std::this_thread::get_id();
  with_stack(8 * megabyte, [&] {
    with_stack(4 * megabyte, [&] { CHECK(std::this_thread::get_id() == caller); });
    with_stack(90 * megabyte, [&] { CHECK(std::this_thread::get_id() == caller); });
  });
}

TEST_CASE("a fresh solve takes effects that grew") {
  Series series(1, 40, true);
  for (int step = 0; step < 100; ++step) series.edit_a_little();
  const Effects& effects = series.start.effects;
  CHECK(solve(series.now.tree, Reaching(effects)) == plain_solve(series.now.tree, Reaching(effects)));
}

}  // namespace
}  // namespace nestflow::testing
