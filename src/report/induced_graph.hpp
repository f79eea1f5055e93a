// A statement's induced graph (Rosen §4), with names for people.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "report/captions.hpp"

namespace nestflow::report {

struct InducedGraph {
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

/// Costs `Tree::entries` for each part, and `Tree::path_bits` for each of their entries.
InducedGraph induced_graph(const Captions& captions, Statement s);

/// The name of the summary of part `k` of `s`, counted from 0: `q2`. With an entry or an exit other than the
/// part's own points, it is `q2[inside→done]`.
std::string summary_name(const Captions& captions, Statement s, std::uint32_t k,
                         const std::string& entry = "", const std::string& exit = "");

}  // namespace nestflow::report
