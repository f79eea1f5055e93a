// Calls a solver through the catalog, which has them all compiled already.
#pragma once

#include <string>

#include "harness.hpp"
#include "nestflow/driver/catalog.hpp"

namespace nestflow::bench {

// Each value of the procedure is produced, and none is kept.
inline double solve_seconds(const Program& program, std::size_t procedure, const std::string& analysis,
                            const std::string& solver = "rosen") {
  driver::Request request;
  request.analysis = analysis;
  request.solver = solver;
  const auto answers = driver::choose_analysis(program, request).start(program, request);
  return seconds_of([&] { answers->sweep(procedure, procedure + 1); });
}

}  // namespace nestflow::bench
