// Which files to check, and with which flags.
#pragma once

#include <vector>

#include "nestflow/c/front_end.hpp"
#include "nestflow/check/check.hpp"

namespace nestflow::check {

struct Job {
  c::Compilation compilation;
  /// The caller named it, so it may not be skipped.
  bool named = true;
  Result result{};
};

/// Notes about the database go to `diagnostics`. Throws `Error`.
std::vector<Job> plan(const Files& files, std::vector<Diagnostic>& diagnostics);

}  // namespace nestflow::check
