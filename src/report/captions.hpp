// Short names for statements, points and blocks, for pictures and traces.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "nestflow/analyses/program.hpp"
#include "nestflow/graph/detail/graph_layout.hpp"
#include "nestflow/report/diagnostic.hpp"

namespace nestflow::report {

/// All text is printable, and a few dozen columns at most. Each call is O(1).
struct Captions {
  const SourceLines& lines;
  const Procedure& procedure;

  /// Its first label, else `line:column`.
  std::string name(Statement s) const;
  /// Its position and labels, and its text up to its first part: `3:1 scan: while i < n do`.
  std::string statement(Statement s) const;
  /// Where a jump goes: `done`, `end of scan`, `return`.
  std::string target(Point point) const;
  /// What a step's action is.
  std::string step(const detail::Step& step) const;
  /// What a test's arm means: `true`, `false`, or a case's values.
  std::string arm(Action test, std::uint32_t number) const;
};

/// Numbers a graph's blocks from 1 in source order. With `Grain::statements`, those that have an elementary
/// statement come first, so that they get the textbooks' labels.
std::vector<std::uint32_t> block_numbers(const detail::GraphLayout& graph, detail::Grain grain);

}  // namespace nestflow::report
