// A random procedure and a series of random edits of it.
#pragma once

#include <doctest/doctest.h>

#include <cstdint>
#include <random>

#include "nestflow/solver/incremental.hpp"
#include "support/plain_solver.hpp"
#include "support/random_edits.hpp"
#include "support/random_tree.hpp"

namespace nestflow::testing {

struct Series {
  // `shape.gotos` lets the edits add gotos. With an even seed, the first tree has some too.
  Series(std::uint32_t seed, const TreeShape& shape)
      : random(seed),
        start(random_procedure(seed, {.statements = shape.statements,
                                      .gotos = shape.gotos && seed % 2 == 0,
                                      .exceptions = shape.exceptions})),
        tree(start.tree),
        editor(
            tree, start.effects, [this](std::uint32_t n) { return below(n); }, shape.statements, shape.gotos,
            shape.exceptions),
        now(tree.snapshot()) {}

  std::uint32_t below(std::uint32_t n) { return static_cast<std::uint32_t>(random() % n); }

  void edit_a_little() {
    // Half of the rounds keep every graph as it is.
    const bool simple = below(2) == 0;
    for (std::uint32_t k = 1 + below(4); k > 0; --k) {
      if (!(simple ? editor.edit_simple_statement() : editor.edit())) ++refused;
    }
    now = tree.snapshot();
  }

  // Often only a few points are asked for, so that the solver is left with work undone.
  template <class A>
  void require_same(Incremental<A>& incremental, const Solution<ValueOf<A>>& fresh) {
    INFO(doctest::toString<A>());
    const bool all = below(6) == 0;
    for (std::uint32_t k = 0; k < (all ? now.tree.size() : below(3)); ++k) {
      const Statement s = all ? k : below(now.tree.size());
      for (const Side side : {Side::in, Side::out, Side::test}) {
        const auto* expected = fresh.at({s, side});
        bool same = true;
        if constexpr (SetAnalysis<A>) {
          const Fact fact = below(static_cast<Fact>(incremental.analysis().size()) + 1);
          same = incremental.holds(now.handles[s], side, fact) == (expected && expected->contains(fact));
        }
        const auto value = incremental.at(now.handles[s], side);
        same = same && (expected == nullptr ? !value : value == *expected);
        if (!same) FAIL("statement ", s, " side ", static_cast<int>(side));
      }
    }
  }

  template <class A>
  void require_fixpoint(Incremental<A>& incremental) {
    require_same(incremental, plain_solve(now.tree, A{start.effects}));
  }

  std::mt19937 random;
  RandomProcedure start;
  EditableTree tree;
  RandomEditor editor;
  EditableTree::Snapshot now;
  std::uint32_t refused = 0;
};

}  // namespace nestflow::testing
