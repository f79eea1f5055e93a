// A project's standing choices for `check`.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "nestflow/check/check.hpp"

namespace nestflow::check {

inline constexpr std::string_view settings_file_name = ".nestflow.conf";

/// The nearest folder, from the current one upwards, that holds a settings file or `.git`, or else the
/// current one.
std::filesystem::path project_root();

/// Each once, in the order of `known`. Throws `Error`, with a hint, for a name that is not among them.
std::vector<Rule> rules_named(std::span<const std::string> names,
                              std::span<const Rule> known = builtin_rules());

struct Settings {
  /// Empty for the default ones.
  std::vector<Rule> rules{};
  /// Those that named a path from the file's folder are absolute.
  std::vector<std::string> exclude{};
  /// Empty, or a path from the current folder.
  std::string baseline{};
  bool all = false;

  /// Reads the baseline too. Throws `InputError`.
  void apply_to(Options& options) const;
};

/// `known` are the rules that it may name. Throws `InputError`.
Settings read_settings(const std::string& file, std::span<const Rule> known = builtin_rules());

}  // namespace nestflow::check
