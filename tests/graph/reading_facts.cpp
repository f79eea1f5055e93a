// Set analyses that are not gen/kill, against the plain solver.
#include <doctest/doctest.h>

#include <random>

#include "methods.hpp"
#include "nestflow/algebra/laws.hpp"
#include "nestflow/solver/incremental.hpp"
#include "nestflow/tree/builder.hpp"
#include "support/plain_solver.hpp"
#include "support/random_edits.hpp"
#include "support/random_tree.hpp"
#include "support/sanitized.hpp"

namespace nestflow::testing {
namespace {

// Each action copies one of a few variables to another. They are spread over all facts.
struct Copying {
  const Fact* facts;

  std::size_t size() const { return *facts; }
  Fact variable(std::uint32_t k) const { return k % 7 * (*facts - 1) / 6; }
  void copy(Action action, auto& set) const {
    const Fact target = variable(action * 3);
    set.contains(variable(action / 2)) ? set.insert(target) : set.erase(target);
  }
};

// A test cleans a variable on one arm, and can take another arm only with a tainted one.
struct Taint : Copying {
  static constexpr Direction direction = Direction::forward;
  static constexpr Confluence confluence = Confluence::some_path;
  static constexpr bool reads_facts = true;

  void boundary(auto& tainted) const { tainted.insert(variable(1), variable(4)); }
  void transfer(Action action, auto& tainted) const {
    action % 5 == 0 ? tainted.insert(variable(action)) : copy(action, tainted);
  }
  bool assume(Action test, std::uint32_t arm, auto& tainted) const {
    if (arm == 0) tainted.erase(variable(test));
    return arm != 1 || test % 4 != 0 || tainted.contains(variable(test));
  }
};

// The other direction and confluence, and `FactSet&` in place of `reads_facts`.
struct Wanted : Copying {
  static constexpr Direction direction = Direction::backward;
  static constexpr Confluence confluence = Confluence::all_paths;

  void boundary(FactSet& wanted) const { wanted.insert(variable(2), *facts); }
  void transfer(Action action, FactSet& wanted) const { copy(action, wanted); }
};

// The facts that `Wanted` lacks. Values start as the top, which has no room yet.
struct Unwanted : Copying {
  using Value = FactSet;
  static constexpr Direction direction = Direction::backward;

  Value boundary() const {
    FactSet unwanted;
    unwanted.insert(0, variable(2));
    return unwanted;
  }
  void transfer(Action action, Value& unwanted) const { copy(action, unwanted); }
};

static_assert(SetAnalysis<Taint> && !GenKillAnalysis<Taint> && SetAnalysis<Wanted> &&
              !GenKillAnalysis<Wanted>);

TEST_CASE("every solver takes an analysis that reads its facts") {
  for (std::uint32_t seed = 0; seed < (test::sanitized ? 40 : 400); ++seed) {
    CAPTURE(seed);
    const Fact facts = std::array<Fact, 5>{7, 63, 64, 700, 9000}[seed % 5];
    const Tree tree = random_procedure(seed, {.statements = 5 + (seed % 60)}).tree;
    const Taint taint{{&facts}};
    const auto expected = plain_solve(tree, taint);
    REQUIRE(solve(tree, taint) == expected);
    const FlowGraph graph(tree);
    for (const Method method : solving_methods) {
      const auto found = solve_by(method, graph, taint);
      // `assume` looks at the facts, so the problem is not distributive and these two may be sharper.
      const bool sharper = method == Method::kam_ullman || method == Method::graham_wegman;
      REQUIRE((sharper ? first_above(tree, expected, found) == none : expected == found));
    }
    const auto paths = solve_by(Method::paths, graph, taint);
    REQUIRE(first_above(tree, expected, paths) == none);

    const Wanted wanted{{&facts}};
    const auto by_sets = solve(tree, wanted);
    REQUIRE(by_sets == plain_solve(tree, wanted));
    const auto by_lattice = solve(tree, Unwanted{{&facts}});
    for (Statement s = 0; s < tree.size(); ++s) {
      FactSet rest(facts);
      rest.insert(0, facts);
      rest.erase_all(*by_lattice.in(s));
      REQUIRE(rest == *by_sets.in(s));
    }
  }
}

// Its facts grow in number, and the old ones keep their meaning.
template <class Base>
struct Growing : Base {
  const Fact* room;
  std::size_t size() const { return *room; }
};

TEST_CASE("an analysis that reads its facts follows edits, and takes new facts") {
  for (std::uint32_t seed = 0; seed < (test::sanitized ? 4 : 30); ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    const auto below = [&](std::uint32_t n) { return static_cast<std::uint32_t>(random() % n); };
    RandomProcedure start = random_procedure(seed, {.statements = 30, .gotos = seed % 2 == 0});
    EditableTree tree(start.tree);
    RandomEditor editor(tree, start.effects, below, 30, seed % 3 != 0);
    const Fact facts = 40;
    Fact room = facts;
    Incremental taint(tree, Growing<Taint>{{{&facts}}, &room});
    Incremental wanted(tree, Growing<Wanted>{{{&facts}}, &room});
    for (int round = 0; round < 40; ++round) {
      try {
        editor.edit();
      } catch (const Error&) {
        room += 9;
      }
      const EditableTree::Snapshot now = tree.snapshot();
      const auto require_fresh = [&](auto& incremental) {
        const auto fresh = plain_solve(now.tree, incremental.analysis());
        for (Statement s = 0; s < now.tree.size(); ++s) {
          const auto value = incremental.in(now.handles[s]);
          REQUIRE((fresh.in(s) != nullptr ? value == *fresh.in(s) : !value));
          REQUIRE(incremental.holds(now.handles[s], Side::in, 13) == (value && value->contains(13)));
        }
      };
      require_fresh(taint);
      require_fresh(wanted);
    }
  }
}

// Action k adds fact k. The first arm of a test adds fact 0.
struct Marks {
  static constexpr Direction direction = Direction::forward;
  static constexpr Confluence confluence = Confluence::some_path;
  Fact facts = 8;

  std::size_t size() const { return facts; }
  static void boundary(auto& /*marks*/) {}
  // By value, as a slip of the pen would have it.
  static void transfer(Action action, auto marks) { marks.insert(action); }
  static void assume(Action /*test*/, std::uint32_t arm, auto& marks) { marks.insert(arm == 0 ? 0 : 7); }
};

TEST_CASE("a set analysis's assume is called, though it does not read its facts") {
  TreeBuilder builder(1);
  builder.begin_choice(2);
  const Statement arm = builder.simple(3);
  builder.end();
  const auto solution = solve(builder.finish(), Marks{});
  CHECK(solution.out(arm)->first_word() == 0b0000'1111);
  CHECK(solution.exit()->first_word() == 0b1000'1111);
}

TEST_CASE("a fact that is not below size() is an error") {
  CHECK_THROWS_WITH_AS(solve(TreeBuilder(100).finish(), Marks{100}),
                       "the analysis uses fact 100, but its size() is 100", Error);
  if (detail::debug_build) {
    CHECK_THROWS_WITH_AS(solve(TreeBuilder(67).finish(), Marks{}),
                         "the analysis uses fact 67, but its size() is 8", Error);
  }
}

struct FewMarks : Marks {
  static std::size_t known_actions() { return 5; }
};

TEST_CASE("an action that the analysis does not know is an error, even where nothing arrives") {
  const auto error = doctest::Contains("has action 5, but the analysis knows only the first 5");
  const auto tree_with = [](Action step) {
    TreeBuilder builder;
    builder.stop(1), builder.begin_for(2, 3, step), builder.simple(1), builder.end();
    return builder.finish();
  };
  CHECK(!solve(tree_with(4), FewMarks{}).exit());
  CHECK(!solve(Worklist{}, tree_with(4), FewMarks{}).exit());
  CHECK_THROWS_WITH_AS(solve(tree_with(5), FewMarks{}), error, Error);
  CHECK_THROWS_WITH_AS(solve(Worklist{}, tree_with(5), FewMarks{}), error, Error);

  FlowGraph graph;
  graph.add_entry(graph.add_node({4}));
  graph.add_arc(0, 0);
  CHECK(solve(Worklist{}, graph, FewMarks{}).out(0)->contains(4));
  graph.add_arc(0, 0, 5, 0);
  CHECK_THROWS_WITH_AS(solve(Worklist{}, graph, FewMarks{}), error, Error);
}

TEST_CASE("the laws tell an analysis that reads its facts from a gen/kill one") {
  const Fact facts = 7;
  FactSet some(facts);
  some.insert(3, 6);
  const auto laws = check_laws(Taint{{&facts}}, {{1}, {2}, {3}, {4}, {6}, {4, 1}}, {some});
  CHECK(laws.lawful());
  CHECK(laws.not_idempotent);
}

}  // namespace
}  // namespace nestflow::testing
