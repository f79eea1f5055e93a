// A statement's induced graph and flow cover (Rosen §4 to §6) as people read them: formulas in ∘, ∧ and @
// over named arcs.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "nestflow/tree/tree.hpp"

namespace nestflow {

/// A tree, and what to call the statements that jumps lead to.
struct NamedTree {
  const Tree& tree;
  std::function<std::string(Statement)> name;

  /// Where a jump goes: `done`, `end of scan`, `return`.
  std::string target(Point point) const;
};

struct NamedGraph {
  struct Node {
    /// `entering`, `leaving part 2`, `part 2 to done`, `exit to done`.
    std::string name;
    /// An index into `parts`, or `none` for the statement's own points and its exits.
    std::uint32_t part = none;
    /// Control can come here from outside the statement, or goes outside from here.
    bool entry = false;
    bool exit = false;
  };
  struct Arc {
    std::uint32_t from, to;
    /// As in the formulas of the cover. Empty for the identity.
    std::string name;
  };

  /// Node 0 is `entering` and node 1 is `leaving`.
  std::vector<Node> nodes;
  /// A part has an arc from an entry to an exit wherever the path bit is 1.
  std::vector<Arc> arcs;
  std::vector<Statement> parts;
};

struct FlowCover {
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

/// Costs `Tree::entries` for each part, and `Tree::path_bits` for each of their entries.
NamedGraph named_induced_graph(const NamedTree& named, Statement s);

/// The name of the summary of part `k` of `s`, counted from 0: `q2`. With an entry or an exit other than the
/// part's own points, it is `q2[inside→done]`.
std::string summary_name(const Tree& tree, Statement s, std::uint32_t k, const std::string& entry = "",
                         const std::string& exit = "");

/// An expected cover costs O(parts), and the size of those parts that a jump leaves. A derived one costs the
/// induced graph and its elimination. The text is linear in that work.
FlowCover flow_cover(const NamedTree& named, Statement s);

/// The cover of an induced graph, by the solver's own elimination.
FlowCover derived_cover(const NamedGraph& graph);

}  // namespace nestflow
