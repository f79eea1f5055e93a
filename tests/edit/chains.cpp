// Chains and dominators, against searches of the plain solver's graph.
#include "nestflow/analyses/chains.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <map>
#include <set>

#include "nestflow/analyses/dominator_tree.hpp"
#include "nestflow/tree/builder.hpp"
#include "series.hpp"
#include "support/sanitized.hpp"

namespace nestflow::testing {
namespace {

// The nodes that paths from `start` come to along arcs that `open` allows.
std::vector<bool> nodes_reached(const PlainGraph& graph, std::uint32_t start, const auto& open) {
  std::vector<bool> seen(graph.nodes);
  seen[start] = true;
  for (bool more = true; std::exchange(more, false);) {
    for (const PlainGraph::Arc& arc : graph.arcs) {
      if (seen[arc.from] && !seen[arc.to] && open(arc)) seen[arc.to] = more = true;
    }
  }
  return seen;
}

// Pairs of a definition and a use. Each action but 0 must stand in one statement.
std::set<std::pair<Occurrence, Occurrence>> searched_chains(const Series& series, Variable variable) {
  const Effects& effects = series.start.effects;
  const auto& [tree, handles] = series.now;
  std::map<Action, Handle> owners;
  for (Statement s = 0; s < tree.size(); ++s) {
    for (const Action action : {tree.action(s), tree.test(s), tree.step(s)}) owners[action] = handles[s];
    for (const Action action : tree.custom_actions(s)) owners[action] = handles[s];
  }
  const PlainGraph graph(tree);
  const auto keeps = [&](const PlainGraph::Arc& arc) {
    return arc.action == none || effects[arc.action].target != variable;
  };
  std::set<std::pair<Occurrence, Occurrence>> chains;
  const auto search = [&](Occurrence definition, std::uint32_t from) {
    const std::vector<bool> clear = nodes_reached(graph, from, keeps);
    for (const PlainGraph::Arc& arc : graph.arcs) {
      if (!clear[arc.from] || arc.action == none) continue;
      for (const Term& term : effects.terms(effects[arc.action])) {
        if (term.op != Op::variable || term.value != variable) continue;
        chains.insert({definition, {owners[arc.action], arc.action}});
      }
    }
  };
  search({}, 0);
  const std::vector<bool> reached = nodes_reached(graph, 0, [](const auto& /*arc*/) { return true; });
  for (const PlainGraph::Arc& arc : graph.arcs) {
    if (reached[arc.from] && !keeps(arc)) search({owners[arc.action], arc.action}, arc.to);
  }
  return chains;
}

TEST_CASE("chains follow edits") {
  std::size_t links = 0;
  for (std::uint32_t seed = 0; seed < (test::sanitized ? 6 : 18); ++seed) {
    CAPTURE(seed);
    Series series(seed, {.statements = 15 + (4 * seed), .gotos = seed % 3 != 0});
    Chains chains(series.tree, series.start.effects);
    for (int step = 0; step < 40; ++step) {
      CAPTURE(step);
      series.edit_a_little();
      const Variable variable = series.below(3);
      std::map<Handle, std::set<Occurrence>> definitions;
      std::map<Handle, std::set<Occurrence>> uses;
      for (const auto& [definition, use] : searched_chains(series, variable)) {
        definitions[use.statement].insert(definition);
        uses[definition.statement].insert(use);
        ++links;
      }
      for (const Handle statement : series.now.handles) {
        if (!std::ranges::equal(chains.definitions(statement, variable), definitions[statement]) ||
            !std::ranges::equal(chains.uses(statement, variable), uses[statement])) {
          FAIL("statement ", statement.index);
        }
      }
    }
  }
  CHECK(links > 500);
}

TEST_CASE("chains tell apart statements that share an action, and the exits of a finally") {
  Effects effects;
  const Variable x = effects.add_variable("x");
  const Action write = effects.add({.target = x});
  const Action read = effects.add({.value = effects.add_term({.value = x, .op = Op::variable})});
  effects.seal();
  // 1: try  2: begin  3: x := …;  4: may throw;  5: x := …  end  finally  6: read x;  7: read x
  TreeBuilder builder;
  builder.begin_try_finally(0);
  builder.begin_sequence(0);
  builder.simple(write);
  builder.may_throw(0);
  builder.simple(write);
  builder.end();
  builder.simple(read);
  builder.end();
  builder.simple(read);
  EditableTree tree(builder.finish());
  const auto at = [&](Statement s) { return tree.original(s); };
  Chains chains(tree, effects);
  using List = std::vector<Occurrence>;
  CHECK(chains.definitions(at(6), x) == List{{at(3), write}, {at(5), write}});
  CHECK(chains.definitions(at(7), x) == List{{at(5), write}});
  CHECK(chains.uses(at(3), x) == List{{at(6), read}});
  CHECK(chains.uses(at(3), x, read).empty());
  tree.remove(at(5));
  CHECK(chains.uses(at(3), x) == List{{at(6), read}, {at(7), read}});
  tree.remove(at(3));
  CHECK(chains.definitions(at(7), x) == List{{}});
  CHECK_THROWS_AS(chains.uses(at(3), x), Error);
  CHECK_THROWS_AS(chains.uses(at(7), x + 1), Error);
}

// By the definition: without a dominator's `in`, no path comes to the statement. Empty where none does
// anyway.
std::vector<std::set<Statement>> searched_dominators(const Tree& tree) {
  const PlainGraph graph(tree);
  const auto in = [](Statement s) { return PlainGraph::node({s, Side::in}); };
  const std::vector<bool> reached = nodes_reached(graph, 0, [](const auto& /*arc*/) { return true; });
  std::vector<std::set<Statement>> dominators(tree.size());
  for (Statement d = 0; d < tree.size(); ++d) {
    const auto without =
        nodes_reached(graph, 0, [&](const PlainGraph::Arc& arc) { return arc.from != in(d); });
    for (Statement s = 0; s < tree.size(); ++s) {
      if (reached[in(s)] && (s == d || !without[in(s)])) dominators[s].insert(d);
    }
  }
  return dominators;
}

TEST_CASE("the dominator tree follows edits") {
  for (std::uint32_t seed = 0; seed < (test::sanitized ? 6 : 18); ++seed) {
    CAPTURE(seed);
    Series series(seed, {.statements = 15 + (3 * seed), .gotos = seed % 3 != 0});
    DominatorTree dominators(series.tree);
    for (int step = 0; step < 25; ++step) {
      CAPTURE(step);
      series.edit_a_little();
      const auto& [tree, handles] = series.now;
      const std::vector<std::set<Statement>> expected = searched_dominators(tree);
      std::map<Handle, std::set<Handle>> children;
      for (Statement s = 0; s < tree.size(); ++s) {
        Handle immediate;
        for (const Statement d : expected[s]) {
          if (expected[d].size() + 1 == expected[s].size()) immediate = handles[d];
        }
        children[immediate].insert(handles[s]);
        const Statement other = series.below(tree.size());
        if (dominators.immediate_dominator(handles[s]) != immediate ||
            dominators.reached(handles[s]) == expected[s].empty() ||
            dominators.dominates(handles[other], handles[s]) != expected[s].contains(other)) {
          FAIL("statement ", s);
        }
      }
      const Handle asked = handles[series.below(tree.size())];
      REQUIRE(std::ranges::equal(dominators.children(asked), children[asked]));
    }
  }
}

}  // namespace
}  // namespace nestflow::testing
