// The warnings that a project has accepted for now, so that `check` reports only new ones.
#pragma once

#include <cstddef>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "nestflow/check/warning.hpp"

namespace nestflow::check {

/// A warning is known by its file, function, rule, name and line of code, and not by its line's number.
class Baseline {
 public:
  Baseline() = default;
  /// Paths are recorded relative to `root`.
  Baseline(std::span<const Warning> warnings, const std::filesystem::path& root);
  /// Throws `InputError`.
  static Baseline read(const std::string& file);

  /// What `read` reads: a header, then one line for each warning, sorted.
  std::string text() const;
  std::size_t size() const { return entries_.size(); }

  /// Each recorded warning drops at most one. Returns how many were dropped.
  std::size_t drop_recorded(std::vector<Warning>& warnings, const std::filesystem::path& root) const;

 private:
  struct Entry {
    /// The file, function, rule and name.
    std::string subject;
    /// Hashes of the lines above and below. They only choose among warnings that are otherwise alike.
    std::string above, below;
    std::string code;
  };

  std::vector<Entry> entries_;
};

}  // namespace nestflow::check
