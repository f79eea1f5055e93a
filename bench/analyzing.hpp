// The command that times a solver in a fresh process, and the figures that it prints.
#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "harness.hpp"

namespace nestflow::bench {

inline std::vector<std::string> analyzing(const std::string& file, const std::string& analysis,
                                          const std::string& solver, const std::string& jobs = "1") {
  const std::string program = NESTFLOW_BUILD "/nestflow";
  return {program, "analyze", file, "--analysis", analysis, "--solver",
          solver,  "--jobs",  jobs, "--format",   "none",   "--stats"};
}

inline double reported(const Finished& finished, const char* field) {
  return nlohmann::json::parse(finished.output).at(field).get<double>();
}

}  // namespace nestflow::bench
