// A statement's flow cover (Rosen §4 to §6), as formulas in ∘, ∧ and @ over the arcs of its induced graph.
#pragma once

#include <string>
#include <vector>

#include "nestflow/report/output.hpp"
#include "report/induced_graph.hpp"

namespace nestflow::report {

struct Cover {
  struct Equation {
    /// The name of a node of the induced graph. Empty for a shared subterm.
    std::string point;
    /// What other formulas call it, if anything.
    std::string symbol;
    std::string formula;
  };

  /// The operator's expected cover serves. Otherwise it was derived by elimination.
  bool expected = true;
  /// Elimination left a dense core, so some symbols depend on one another. They stand for the greatest
  /// solution.
  bool recursive = false;
  std::vector<Equation> equations;
};

/// An expected cover costs O(parts), and the size of those parts that a jump leaves. A derived one costs the
/// induced graph and its elimination. The text is linear in that work.
Cover flow_cover(const Captions& captions, Statement s);

/// The cover of an induced graph, by the solver's own elimination.
Cover derived_cover(const InducedGraph& graph);

/// The cover as text, with what its arcs stand for.
void write_cover(Output& out, const Captions& captions, Statement s);

}  // namespace nestflow::report
