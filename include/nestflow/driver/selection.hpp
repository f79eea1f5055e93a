// The statements that a report lists.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "nestflow/analyses/program.hpp"

namespace nestflow::report {

/// Those that were written, in source order. If `lines` is not empty, only those that start on these lines,
/// which are sorted.
inline std::vector<Statement> listed_statements(const Procedure& procedure,
                                                std::span<const std::uint64_t> lines = {}) {
  std::vector<Statement> listed;
  if (lines.empty()) listed.reserve(procedure.tree.size());
  for (Statement s = 0; s < procedure.tree.size(); ++s) {
    const StatementSource& source = procedure.statements[s];
    if (!source.kind.empty() && (lines.empty() || std::ranges::binary_search(lines, source.start.line)))
      listed.push_back(s);
  }
  const auto start = [&](Statement s) { return procedure.statements[s].start; };
  if (!std::ranges::is_sorted(listed, {}, start)) std::ranges::stable_sort(listed, {}, start);
  return listed;
}

/// Where a statement stands, or else the nearest one around it that was written.
inline Position position_of(const Procedure& procedure, Statement s) {
  while (s != 0 && procedure.statements[s].start.line == 0) s = procedure.tree.parent(s);
  return s == 0 ? procedure.position : procedure.statements[s].start;
}

}  // namespace nestflow::report
