// In a distributive problem every solver must give the plain one's answer.
#include <algorithm>
#include <memory>
#include <random>

#include "methods.hpp"
#include "nestflow/analyses/busy.hpp"
#include "nestflow/analyses/reaching.hpp"
#include "nestflow/tree/builder.hpp"
#include "support/plain_solver.hpp"
#include "support/random_tree.hpp"

namespace nestflow::testing {
namespace {

// A chain, on which every monotone map is distributive. 0 is the top.
struct Level {
  unsigned level = 0;
  static Level top() { return {}; }
  bool meet(Level other) { return other.level > level && (level = other.level, true); }
  bool operator==(const Level&) const = default;
};

// Its maps are not idempotent. Forward, some arms cannot be taken; backward, maps do not keep the top.
template <Direction D>
struct Climb {
  using Value = Level;
  static constexpr Direction direction = D;
  static constexpr unsigned levels = 8;

  static Level boundary() { return {2}; }
  static void transfer(Action action, Level& x) {
    if (x.level == 0 && D == Direction::forward) return;
    if (action % 5 == 0) x.level = std::min(x.level + 1, levels - 1);
    if (action % 7 == 0) x.level = std::min(x.level, 1 + (action % 3));
  }
  static bool assume(Action test, std::uint32_t arm, Level& x) {
    if (arm == 1) x.level = std::min(x.level, 3 + (test % 4));
    return D == Direction::backward || (test + arm) % 11 != 0;
  }
};

template <Direction D>
struct TabledClimb : Climb<D> {
  struct Map {
    std::array<Level, Climb<D>::levels> image;
    bool meet(const Map& other) {
      bool changed = false;
      for (std::size_t k = 0; k < image.size(); ++k) changed |= image[k].meet(other.image[k]);
      return changed;
    }
    bool operator==(const Map&) const = default;
  };

  static Map table(auto step) {
    Map f;
    for (unsigned k = 0; k < f.image.size(); ++k) step(f.image[k] = {k});
    return f;
  }
  static Map identity() {
    return table([](Level&) {});
  }
  static Map map(Action action) {
    return table([&](Level& x) { Climb<D>::transfer(action, x); });
  }
  static Map map(Action test, std::uint32_t arm) {
    return table([&](Level& x) {
      if (!Climb<D>::assume(test, arm, x)) x = {};
    });
  }
  static Map compose(const Map& g, const Map& f) {
    return table([&](Level& x) { x = g.image[f.image[x.level].level]; });
  }
  static void apply(const Map& f, Level& x) { x = f.image[x.level]; }
};
static_assert(ClosedFormAnalysis<TabledClimb<Direction::forward>>);

struct Seen {
  unsigned irreducible = 0, exact_paths = 0;
};

template <class A>
void require_plain_answer(const Tree& tree, const A& analysis, const ValueOf<A>& given, Seen& seen) {
  Options<ValueOf<A>> options;
  for (const Statement entry : tree.entries(0)) {
    if (entry % 3 != 0) options.entries.emplace_back(entry, given);
  }
  if (tree.exits(0).size() > 1) options.exits.emplace_back(0, given);
  const Solution<ValueOf<A>> expected = plain_solve(tree, analysis, options);
  const FlowGraph graph(tree);
  for (const Method method : solving_methods) {
    CAPTURE(method);
    const auto solution = solve_by(method, graph, analysis, options);
    REQUIRE((solution == expected));
    seen.irreducible += solution.outcome.irreducible_regions > 0;
  }
  if (tree.size() > 40) return;
  try {
    const auto paths = solve_by(Method::paths, graph, analysis, options);
    REQUIRE((paths.outcome.bounded || paths == expected));
    seen.exact_paths += !paths.outcome.bounded;
  } catch (const OverBudget&) {
    return;
  }
}

Seen require_plain_answers(std::uint32_t seeds, const TreeShape& shape) {
  Seen seen;
  for (std::uint32_t seed = 0; seed < seeds; ++seed) {
    CAPTURE(seed);
    const auto [tree, effects] = random_procedure(seed, shape);
    const auto check_sets = [&](const auto& analysis) {
      FactSet given(analysis.size());
      if (analysis.size() > 0) given.insert(static_cast<Fact>(seed % analysis.size()));
      require_plain_answer(tree, analysis, given, seen);
    };
    check_sets(Reaching(effects));
    check_sets(Busy(effects));
    require_plain_answer(tree, TabledClimb<Direction::forward>{}, {4}, seen);
    require_plain_answer(tree, TabledClimb<Direction::backward>{}, {4}, seen);
    require_plain_answer(tree, Climb<Direction::backward>{}, {4}, seen);
  }
  return seen;
}

TEST_CASE("classical programs are reducible in both directions") {
  const Seen seen = require_plain_answers(200, {.escapes = false, .gotos = false, .operators = false});
  CHECK(seen.irreducible == 0);
  CHECK(seen.exact_paths > 200);
}

TEST_CASE("programs with escapes") { require_plain_answers(200, {.gotos = false}); }

TEST_CASE("Graham-Wegman reduces a backward problem whatever leaves its loops") {
  for (std::uint32_t seed = 0; seed < 300; ++seed) {
    const auto [tree, effects] = random_procedure(seed, {.gotos = false, .operators = false});
    REQUIRE(solve_by(Method::graham_wegman, FlowGraph(tree), Busy(effects)).outcome.irreducible_regions == 0);
  }
}

TEST_CASE("backward problems on random graphs, with exits and dead code anywhere") {
  std::mt19937 random(1);
  const auto below = [&](std::uint32_t bound) { return static_cast<std::uint32_t>(random() % bound); };
  for (std::uint32_t round = 0; round < 3000; ++round) {
    CAPTURE(round);
    FlowGraph graph;
    const std::uint32_t size = 1 + (round % 10);
    for (std::uint32_t node = 0; node < size; ++node) graph.add_node({below(40)});
    for (std::uint32_t k = below(2 * size); k > 0; --k)
      graph.add_arc(below(size), below(size), below(4), k % 2);
    for (std::uint32_t k = below(3); k > 0; --k) graph.add_entry(below(size));
    for (std::uint32_t k = below(3); k > 0; --k) graph.add_exit(below(size));
    const TabledClimb<Direction::backward> climb;
    REQUIRE((solve_by(Method::graham_wegman, graph, climb) == solve_by(Method::worklist, graph, climb)));
  }
}

TEST_CASE("programs with jumps, irreducible ones among them") {
  CHECK(require_plain_answers(600, {.statements = 14}).irreducible > 100);
  CHECK(require_plain_answers(200, {.doors = true}).irreducible > 100);
}

TEST_CASE("sets wider than a word") { require_plain_answers(15, {.statements = 300, .variables = 70}); }

TEST_CASE("each point is visited once") {
  for (std::uint32_t seed = 0; seed < 50; ++seed) {
    const Tree tree = random_procedure(seed, {.doors = true}).tree;
    std::vector<Point> expected;
    for (Statement s = 0; s < tree.size(); ++s) {
      expected.insert(expected.end(), {{s, Side::in}, {s, Side::out}});
      if (tree.has_test_point(s)) expected.push_back({s, Side::test});
    }
    const auto check = [&](auto method) {
      std::vector<Point> visited;
      sweep(method, tree, Climb<Direction::backward>{},
            [&](Point point, const Level*) { visited.push_back(point); });
      std::ranges::sort(visited);
      REQUIRE((visited == expected));
    };
    check(Worklist{});
    check(KamUllman{});
  }
}

TEST_CASE("deep nesting and long sequences need no deep stack") {
  constexpr Action size = 20'000;
  TreeBuilder builder;
  for (Action k = 1; k <= size; ++k) builder.begin_choice(k);
  builder.begin_while(1);
  builder.begin_sequence(1);
  for (Action k = 1; k <= size; ++k) {
    builder.begin_choice(k);
    builder.simple(k);
    builder.end();
  }
  for (Action k = 0; k < size + 2; ++k) builder.end();
  for (Action k = 0; k < 5'000; ++k) builder.begin_while(1);
  builder.simple(1);
  for (Action k = 0; k < 5'000; ++k) builder.end();
  const FlowGraph graph(builder.finish());
  const Climb<Direction::backward> climb;
  CHECK((solve_by(Method::graham_wegman, graph, climb) == solve_by(Method::worklist, graph, climb)));
}

// Counts what Graham–Wegman would compose and meet.
std::size_t moves(const Tree& tree, bool forward) {
  detail::Order order;
  order.assign(FlowGraph(tree).layout(), forward, {}, true);
  detail::Reduction reduction;
  forward ? reduction.assign(order) : reduction.assign_backward(order);
  return reduction.moves().size() + reduction.fills().size();
}

TEST_CASE("Graham-Wegman is near-linear where arcs leave many loops at once") {
  const auto nest = [](Statement depth) {
    TreeBuilder builder;
    std::vector<Statement> loops(depth);
    for (Statement& loop : loops) loop = builder.begin_until(1, 1);
    builder.begin_sequence(1);
    for (const Statement loop : loops) {
      builder.begin_choice(1);
      builder.leave(1, loop);
      builder.end();
    }
    for (Statement k = 0; k <= depth; ++k) builder.end();
    return builder.finish();
  };
  for (const bool forward : {true, false})
    CHECK(moves(nest(2'000), forward) < 15 * moves(nest(200), forward));
}

TEST_CASE("a graph built by hand") {
  // 0 enters the cycle of 1 and 2 at both nodes. Nothing reaches 4.
  FlowGraph graph;
  graph.add_node();
  graph.add_node({5});
  graph.add_node({1, 21});
  graph.add_node({5, 5});
  graph.add_node({5});
  for (const auto& [from, to] : {std::pair(0U, 1U), {0, 2}, {1, 2}, {2, 1}, {2, 3}, {4, 3}})
    graph.add_arc(from, to);
  graph.add_entry(0);
  graph.add_exit(3);
  for (const Method method : solving_methods) {
    CAPTURE(method);
    const auto forward = solve_by(method, graph, TabledClimb<Direction::forward>{});
    CHECK(forward.in(2)->level == 3);
    CHECK(forward.out(2)->level == 1);
    CHECK(forward.out(3)->level == 3);
    CHECK(forward.in(4) == nullptr);
    CHECK(forward.outcome.irreducible_regions == (method == Method::graham_wegman ? 1 : 0));
    const auto backward = solve_by(method, graph, Climb<Direction::backward>{}, {.exits = {{3, {4}}}});
    CHECK(backward.in(3)->level == 6);
    CHECK(backward.in(4)->level == 7);
    CHECK(backward.in(0)->level == 2);
  }
  CHECK_THROWS_AS(graph.add_arc(0, 5), Error);
  CHECK_THROWS_WITH(solve_by(Method::worklist, graph, Climb<Direction::backward>{}, {.exits = {{1, {4}}}}),
                    "a value is given at 1, which is no exit");
  CHECK_THROWS_AS(FlowGraph(Tree()).add_node(), Error);
  CHECK(solve_by(Method::graham_wegman, FlowGraph(), Climb<Direction::backward>{}).in(0) == nullptr);
}

// Has endless descending chains, and no widening.
struct Counter {
  using Value = Level;
  static constexpr Direction direction = Direction::forward;
  static Level boundary() { return {1}; }
  static void transfer(Action action, Level& x) { x.level += action == 2; }
};

TEST_CASE("an analysis that does not converge gets an error that names the loop") {
  TreeBuilder builder;
  builder.begin_while(1);
  const Statement inner = builder.begin_until(1, 1);
  builder.simple(2);
  builder.end();
  builder.end();
  const FlowGraph graph(builder.finish());
  for (const Method method : solving_methods) {
    CAPTURE(method);
    Statement named = none;
    try {
      solve_by(method, graph, Counter{});
    } catch (const NoConvergence& error) {
      named = error.loop();
    }
    CHECK(named == inner);
  }
  CHECK(solve_by(Method::paths, graph, Counter{}).outcome.bounded);
}

}  // namespace
}  // namespace nestflow::testing
