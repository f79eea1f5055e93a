// After any series of edits, the answers are those of a fresh solve by the plain iterative solver.
#include <doctest/doctest.h>

#include <bitset>
#include <map>
#include <thread>

#include "nestflow/analyses/available.hpp"
#include "nestflow/analyses/busy.hpp"
#include "nestflow/analyses/constants.hpp"
#include "nestflow/analyses/copies.hpp"
#include "nestflow/analyses/dominators.hpp"
#include "nestflow/analyses/live.hpp"
#include "nestflow/analyses/ranges.hpp"
#include "nestflow/analyses/reaching.hpp"
#include "nestflow/solver/in_place.hpp"
#include "nestflow/tree/builder.hpp"
#include "series.hpp"
#include "support/sanitized.hpp"

namespace nestflow::testing {
namespace {

// Liveness with no closed form, for the backward direction of the value cache.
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

  // So many that the sets become sparse on the way.
  std::size_t size() const { return effects.variables() < 20 ? 700 : 7000; }
  static void boundary(auto& facts) { facts.insert(0, 700); }
  void transfer(Action action, auto& facts) const {
    if (effects[action].target == none) return;
    const Fact first = effects[action].target % 5 * 100;
    facts.erase(first, first + 100 + (action % 3 * 70));
    facts.insert(action % 700);
  }
};

// A keyed analysis with so many keys that its sets are sparse.
template <class A>
struct Sparse : A {
  explicit Sparse(const Effects& effects) : A(effects) {}
  detail::SparseSet keys_killed(Action action) const { return moved(A::keys_killed(action)); }
  detail::SparseSet keys(Fact fact) const { return moved(A::keys(fact)); }

  static detail::SparseSet moved(const detail::SparseSet& keys) {
    detail::SparseSet far;
    keys.for_each([&](Fact key) { far = far | detail::SparseSet::of(key + 10'000); });
    return far;
  }
};

// The variables that may depend on variable 0.
struct Taint {
  static constexpr Direction direction = Direction::forward;
  static constexpr Confluence confluence = Confluence::some_path;
  static constexpr bool reads_facts = true;
  const Effects& effects;

  std::size_t size() const { return effects.variables(); }
  static void boundary(auto& tainted) { tainted.insert(0); }
  void transfer(Action action, auto& tainted) const {
    if (effects[action].target == none) return;
    bool reads = false;
    effects.uses(action).for_each([&](Variable v) { reads = reads || tainted.contains(v); });
    reads ? tainted.insert(effects[action].target) : tainted.erase(effects[action].target);
  }
};

// The arms that some path has taken since variable 0 was assigned, hashed to a word, as an idempotent closed
// form.
struct TakenArms {
  struct Value {
    std::uint64_t tests = 0;
    static Value top() { return {}; }
    bool meet(const Value& other) {
      return std::exchange(tests, tests | other.tests) != (tests | other.tests);
    }
    bool operator==(const Value&) const = default;
  };
  struct Map {
    Value made;
    bool keeps = true;
    bool meet(const Map& other) {
      const bool changed = made.meet(other.made);
      return std::exchange(keeps, keeps || other.keeps) != (keeps || other.keeps) || changed;
    }
    bool operator==(const Map&) const = default;
  };
  static constexpr Direction direction = Direction::forward;
  static constexpr bool idempotent = true;
  const Effects& effects;

  static Value boundary() { return {}; }
  static Map identity() { return {}; }
  Map map(Action action) const { return {{}, effects[action].target != 0}; }
  static Map map(Action test, std::uint32_t arm) { return {{std::uint64_t{1} << ((test + arm) % 64)}}; }
  static void apply(const Map& f, Value& x) { x.tests = f.made.tests | (f.keeps ? x.tests : 0); }
  static Map compose(const Map& g, Map f) {
    apply(g, f.made);
    return {f.made, f.keeps && g.keeps};
  }
  void transfer(Action action, Value& x) const { apply(map(action), x); }
  static bool assume(Action test, std::uint32_t arm, Value& x) {
    apply(map(test, arm), x);
    return true;
  }
};

std::uint32_t seeds(std::uint32_t usual) { return test::sanitized ? usual / 3 : usual; }

TEST_CASE("the set analyses follow edits, all on one tree") {
  for (std::uint32_t seed = 0; seed < seeds(24); ++seed) {
    CAPTURE(seed);
    const bool large = seed % 8 == 4 || seed % 8 == 7;
    Series series(seed, {.statements = large ? 250 : 10 + (2 * seed), .gotos = seed % 3 != 0});
    const Effects& effects = series.start.effects;
    Incremental live(series.tree, Live(effects));
    Incremental reaching(series.tree, Reaching(effects));
    Incremental available(series.tree, Available(effects));
    Incremental busy(series.tree, Busy(effects));
    Incremental copies(series.tree, Copies(effects));
    Incremental dominators(series.tree, Dominators(effects));
    Incremental stripes(series.tree, Stripes{effects});
    Incremental sparse_reaching(series.tree, Sparse<Reaching>(effects));
    Incremental sparse_busy(series.tree, Sparse<Busy>(effects));
    Incremental arms(series.tree, TakenArms{effects});
    for (int step = 0; step < (large ? 40 : 150); ++step) {
      CAPTURE(step);
      series.edit_a_little();
      const auto reaching_now = plain_solve(series.now.tree, Reaching(effects));
      const auto busy_now = plain_solve(series.now.tree, Busy(effects));
      series.require_same(reaching, reaching_now);
      series.require_same(sparse_reaching, reaching_now);
      series.require_same(busy, busy_now);
      series.require_same(sparse_busy, busy_now);
      series.require_fixpoint(live);
      series.require_fixpoint(available);
      series.require_fixpoint(copies);
      series.require_fixpoint(arms);
      if (step % 2 == 0) series.require_fixpoint(dominators);
      if (step % 8 == 0) series.require_fixpoint(stripes);
    }
    CHECK(series.refused > 0);
  }
}

TEST_CASE("analyses with no closed form follow edits") {
  for (std::uint32_t seed = 0; seed < seeds(24); ++seed) {
    CAPTURE(seed);
    Series series(seed, {.statements = 10 + (4 * seed), .gotos = seed % 3 != 0});
    const Effects& effects = series.start.effects;
    Incremental live(series.tree, AppliedLive{effects});
    Incremental taint(series.tree, Taint{effects});
    Incremental constants(series.tree, Constants(effects), LoopProduct::closure);
    Incremental sharp(series.tree, Constants(effects), LoopProduct::orbit);
    Incremental ranges(series.tree, Ranges(effects));
    for (int step = 0; step < 150; ++step) {
      CAPTURE(step);
      series.edit_a_little();
      series.require_fixpoint(live);
      series.require_fixpoint(taint);
      series.require_fixpoint(constants);
      series.require_same(sharp,
                          solve(series.now.tree, Constants(effects), {.products = {LoopProduct::orbit}}));
      series.require_same(ranges, solve(series.now.tree, Ranges(effects)));
    }
  }
}

// The plain solver knows no `try`. Other tests hold `solve` against it, with each `finally` copied out.
TEST_CASE("throws, handlers and finally parts follow edits") {
  for (std::uint32_t seed = 0; seed < seeds(24); ++seed) {
    CAPTURE(seed);
    Series series(seed, {.statements = 10 + (3 * seed), .gotos = seed % 3 != 0, .exceptions = true});
    const Effects& effects = series.start.effects;
    Incremental live(series.tree, Live(effects, {1}));
    Incremental reaching(series.tree, Reaching(effects));
    Incremental applied(series.tree, AppliedLive{effects});
    Incremental constants(series.tree, Constants(effects));
    for (int step = 0; step < 100; ++step) {
      CAPTURE(step);
      series.edit_a_little();
      series.require_same(live, solve(series.now.tree, Live(effects, {1})));
      series.require_same(reaching, solve(series.now.tree, Reaching(effects)));
      series.require_same(applied, solve(series.now.tree, AppliedLive{effects}));
      series.require_same(constants, solve(series.now.tree, Constants(effects)));
    }
  }
}

// States that each assign, and go to a few others.
Tree random_states(Series& series, std::uint32_t states, std::uint32_t ways) {
  const auto action = [&] { return series.below(series.start.effects.actions()); };
  TreeBuilder builder;
  std::vector<Label> labels(states);
  for (Label& label : labels) label = builder.label();
  for (const Label label : labels) {
    builder.place(label);
    builder.simple(action());
    builder.begin_choice(0);
    for (std::uint32_t k = 0; k < ways; ++k) builder.go_to(action(), labels[series.below(states)]);
    builder.end();
  }
  return builder.finish();
}

TEST_CASE("large cycles of gotos follow edits, even those too dense to eliminate") {
  for (const std::uint32_t ways : {1U, 12U}) {
    CAPTURE(ways);
    Series series(ways, {.statements = 60});
    const Effects& effects = series.start.effects;
    const std::vector<Handle> added =
        series.tree.insert(Place::before(series.tree.original(1)), random_states(series, 70, ways));
    Incremental live(series.tree, Live(effects));
    Incremental reaching(series.tree, Reaching(effects));
    Incremental applied(series.tree, AppliedLive{effects});
    Incremental constants(series.tree, Constants(effects));
    for (int step = 0; step < (ways == 1 ? 40 : 6); ++step) {
      CAPTURE(step);
      const Handle beside = added[1 + (series.below(70) * (ways + 2))];
      const Handle made = series.tree.insert(Place::after(beside), series.below(effects.actions()));
      if (step % 3 == 2) series.tree.move(made, Place::before(added[1]));
      series.now = series.tree.snapshot();
      // The plain solver takes too long here.
      series.require_same(live, solve(series.now.tree, Live(effects)));
      series.require_same(reaching, solve(series.now.tree, Reaching(effects)));
      series.require_same(applied, solve(series.now.tree, AppliedLive{effects}));
      series.require_same(constants, solve(series.now.tree, Constants(effects)));
    }
  }
}

// Holds `changed` against a comparison of all points of two fresh solves.
template <class A>
class ChangeChecker {
 public:
  explicit ChangeChecker(Series& series)
      : series_(series), incremental_(series.tree, A{series.start.effects}) {}

  void check() {
    const auto& [tree, handles] = series_.now;
    const auto solution = solve(tree, A{series_.start.effects});
    std::map<Handle, Points> now;
    std::vector<Handle> expected;
    for (Statement s = 0; s < tree.size(); ++s) {
      Points& points = now[handles[s]];
      for (const Side side : {Side::in, Side::out, Side::test}) {
        if (const auto* value = solution.at({s, side})) points.emplace(side, *value);
      }
      if (!before_.contains(handles[s]) || before_[handles[s]] != points) expected.push_back(handles[s]);
    }
    before_ = std::move(now);
    INFO(doctest::toString<A>());
    REQUIRE(incremental_.changed() == expected);
  }

 private:
  using Points = std::map<Side, ValueOf<A>>;

  Series& series_;
  Incremental<A> incremental_;
  std::map<Handle, Points> before_;
};

TEST_CASE("the statements that are said to have changed are those that have") {
  for (std::uint32_t seed = 0; seed < seeds(12); ++seed) {
    CAPTURE(seed);
    Series series(seed, {.statements = 20 + (5 * seed), .gotos = seed % 3 != 0, .exceptions = seed % 4 == 1});
    ChangeChecker<Live> live(series);
    ChangeChecker<Reaching> reaching(series);
    ChangeChecker<Constants> constants(series);
    ChangeChecker<Ranges> ranges(series);
    for (int step = 0; step < 50; ++step) {
      CAPTURE(step);
      live.check();
      reaching.check();
      constants.check();
      if (step % 3 == 0) ranges.check();
      series.edit_a_little();
    }
  }
}

// A fact is an action that some path has passed.
struct Watched {
  static constexpr Direction direction = Direction::forward;
  static constexpr Confluence confluence = Confluence::some_path;
  std::function<void()>& on_transfer;

  static std::size_t size() { return 8; }
  static void boundary(auto& /*facts*/) {}
  void transfer(Action action, auto& facts) const {
    on_transfer();
    facts.insert(action);
  }
};

TEST_CASE("a deep tree is edited and asked on the caller's thread, and an error leaves no wrong facts") {
  constexpr Statement depth = 20'000;
  TreeBuilder builder;
  for (Statement k = 0; k < depth; ++k) k % 2 == 0 ? builder.begin_choice(0) : builder.begin_sequence(0);
  for (Statement k = 0; k < depth; ++k) builder.end();
  EditableTree tree(builder.finish());
  const auto caller = std::this_thread::get_id();
  int elsewhere = 0;
  int until_error = 100;
  std::function<void()> on_transfer = [&] {
    elsewhere += std::this_thread::get_id() == caller ? 0 : 1;
    if (--until_error == 0) throw Error("interrupted");
  };
  Incremental watched(tree, Watched{on_transfer});
  CHECK_THROWS_WITH(watched.out(tree.root()), "interrupted");
  CHECK_FALSE(watched.holds(tree.root(), Side::out, 5));
  tree.insert(Place::last_in(tree.original(depth)), 5);
  CHECK(watched.holds(tree.root(), Side::out, 5));
  CHECK(elsewhere == 0);

  Effects effects;
  const Variable x = effects.add_variable("x");
  while (effects.actions() < 5) effects.add();
  effects.add({.value = effects.add_term({.value = 7}), .target = x});
  Incremental constants(tree, Constants(effects));
  CHECK((*constants.out(tree.original(depth)))[x] == Constant(Datum{7}));
  tree.remove(tree.first_part(tree.original(depth)));
  CHECK((*constants.out(tree.root()))[x] == Constant::bottom());
}

TEST_CASE("an action that the analysis lacks is an error while it is in the tree") {
  Effects effects;
  effects.seal();
  EditableTree tree{Tree()};
  Incremental live(tree, Live(effects));
  const Handle stranger = tree.insert(Place::last_in(tree.root()), 7);
  CHECK_THROWS_WITH(live.in(tree.root()), doctest::Contains("action 7"));
  tree.remove(stranger);
  CHECK(live.in(tree.root()).has_value());
}

TEST_CASE("a fresh solve takes effects that grew, and the editable tree where it lies") {
  Series series(1, {.statements = 40});
  for (int step = 0; step < 100; ++step) series.edit_a_little();
  const Effects& effects = series.start.effects;
  const auto expected = plain_solve(series.now.tree, Reaching(effects));
  CHECK(solve(series.now.tree, Reaching(effects)) == expected);
  std::map<Handle, Statement> numbers;
  for (const Handle handle : series.now.handles) numbers.emplace(handle, numbers.size());
  Solution<FactSet> in_place(series.now.tree);
  sweep(series.tree, Reaching(effects), [&](ModelPoint<Handle> point, const FactSet* facts) {
    in_place({numbers.at(point.statement), point.side}, facts);
  });
  CHECK(in_place == expected);
}

}  // namespace
}  // namespace nestflow::testing
