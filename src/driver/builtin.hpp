// What the files in analyses/ define.
#pragma once

#include <vector>

#include "nestflow/driver/catalog.hpp"

namespace nestflow::driver {

using Catalog = std::vector<AnalysisInfo>;

#define NESTFLOW_ANALYSIS(name) void add_##name(Catalog& catalog);
#include "driver/analyses.def"
#undef NESTFLOW_ANALYSIS

/// Adds a set analysis, with its `state` and `verb`.
inline AnalysisInfo& add_sets(Catalog& catalog, AnalysisInfo info, const char* state, const char* verb) {
  info.state = state;
  info.verb = verb;
  return catalog.emplace_back(std::move(info));
}

/// The `applies` of an analysis that crosses processes.
inline bool communicates(const Program& program, const Request& /*request*/) {
  return !program.channels.empty() || !program.shared.empty();
}

}  // namespace nestflow::driver
