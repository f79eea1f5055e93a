// Which files to check, and with which flags.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "nestflow/c/front_end.hpp"
#include "nestflow/check/check.hpp"

namespace nestflow::check {

struct Job {
  c::Compilation compilation;
  /// The caller named it, so it may not be skipped.
  bool named = true;
  /// The database says so, or its name does.
  bool is_c = false;
  Result result{};
  /// What `compilation.note` was told.
  std::shared_ptr<std::vector<std::string>> notes = std::make_shared<std::vector<std::string>>();
};

/// Notes about the database go to `result`. Throws `Error`.
std::vector<Job> plan(const Files& files, Result& result);

}  // namespace nestflow::check
