// Short names for statements, points and blocks, for pictures and traces.
#pragma once

#include <cstdint>
#include <string>

#include "nestflow/graph/block_graph.hpp"
#include "nestflow/ir/program.hpp"
#include "nestflow/report/diagnostic.hpp"
#include "nestflow/solver/flow_cover.hpp"

namespace nestflow::report {

using Step = BlockGraph::Step;

/// All text is printable, and a few dozen columns at most. Each call is O(1).
struct Captions {
  const SourceLines& lines;
  const Procedure& procedure;

  /// Its first label, else `line:column`.
  std::string name(Statement s) const;
  /// Its position and labels, and its text up to its first part: `3:1 scan: while i < n do`.
  std::string statement(Statement s) const;
  /// What a step's action is.
  std::string step(const Step& step) const;
  /// What a test's arm means: `true`, `false`, or a case's values.
  std::string arm(Action test, std::uint32_t number) const;
  /// Valid while this is.
  NamedTree named_tree() const {
    return {procedure.tree, [this](Statement s) { return name(s); }};
  }
};

}  // namespace nestflow::report
