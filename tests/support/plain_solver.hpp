// The textbook way, as a reference: a graph of all points, and passes over its arcs until nothing changes.
// It reads a tree through its public queries and shares no code with any solver.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "nestflow/algebra/analysis.hpp"
#include "nestflow/solver/options.hpp"
#include "nestflow/solver/solution.hpp"

namespace nestflow::testing {

struct PlainGraph {
  struct Arc {
    std::uint32_t from, to;
    Action action = none;
    Action test = none;  // whose arm is taken, after the action
    std::uint32_t arm = 0;
  };

  explicit PlainGraph(const Tree& tree);

  static std::uint32_t node(Point point) {
    return (3 * point.statement) + static_cast<std::uint32_t>(point.side);
  }

  std::uint32_t nodes;
  std::uint32_t outside;  // where jumps to an outer label go
  std::vector<Arc> arcs;
};

// Takes the analysis's own `transfer`, on `FactSet` for a set analysis.
template <class A>
class PlainLattice {
 public:
  using Value = ValueOf<A>;
  static constexpr bool forward = A::direction == Direction::forward;

  explicit PlainLattice(const A& analysis) : analysis_(analysis) {}

  Value top() const {
    if constexpr (SetAnalysis<A>) {
      FactSet x(analysis_.size());
      if (A::confluence == Confluence::all_paths) x.insert(0, static_cast<Fact>(analysis_.size()));
      return x;
    } else {
      return Value::top();
    }
  }
  Value boundary() const {
    if constexpr (SetAnalysis<A>) {
      FactSet x(analysis_.size());
      analysis_.boundary(x);
      return x;
    } else {
      return analysis_.boundary();
    }
  }
  static bool meet(std::optional<Value>& x, const Value& y) {
    if (!x) return x = y, true;
    if constexpr (SetAnalysis<A>) {
      return A::confluence == Confluence::some_path ? x->unite(y) : x->intersect(y);
    } else {
      return x->meet(y);
    }
  }
  // False if nothing gets past.
  bool along(const PlainGraph::Arc& arc, Value& x) const {
    if (forward && arc.action != none) analysis_.transfer(arc.action, x);
    if constexpr (requires { analysis_.assume(arc.test, arc.arm, x); }) {
      if (arc.test != none && !analysis_.assume(arc.test, arc.arm, x)) return false;
    }
    if (!forward && arc.action != none) analysis_.transfer(arc.action, x);
    return true;
  }

 private:
  const A& analysis_;
};

// The greatest fixpoint. All outer labels get `options.exits[0]`, if there is one.
template <class A>
Solution<ValueOf<A>> plain_solve(const Tree& tree, const A& analysis,
                                 const Options<ValueOf<A>>& options = {}) {
  constexpr bool forward = A::direction == Direction::forward;
  const PlainGraph graph(tree);
  const PlainLattice<A> lattice(analysis);
  std::vector<std::optional<ValueOf<A>>> values(graph.nodes);
  if (forward) {
    values[0] = lattice.boundary();
    for (const auto& [s, value] : options.entries)
      lattice.meet(values[PlainGraph::node({s, Side::in})], value);
  } else {
    values.assign(graph.nodes, lattice.top());
    values[PlainGraph::node(procedure_exit)] = lattice.boundary();
    values[graph.outside] = options.exits.empty() ? lattice.boundary() : options.exits[0].second;
  }
  for (bool changed = true; changed;) {
    changed = false;
    for (std::size_t k = 0; k < graph.arcs.size(); ++k) {
      const PlainGraph::Arc& arc = graph.arcs[forward ? k : graph.arcs.size() - 1 - k];
      auto x = values[forward ? arc.from : arc.to];
      if (x && lattice.along(arc, *x)) changed |= lattice.meet(values[forward ? arc.to : arc.from], *x);
    }
  }
  Solution<ValueOf<A>> solution(tree);
  for (Statement s = 0; s < tree.size(); ++s) {
    for (const Side side : {Side::in, Side::out, Side::test}) {
      const auto& value = values[PlainGraph::node({s, side})];
      const bool exists =
          side == Side::test ? tree.has_test_point(s) : side == Side::in || tree.kind(s) != Kind::jump;
      if (exists && value) solution({s, side}, &*value);
    }
  }
  return solution;
}

}  // namespace nestflow::testing
