// From files to warnings.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "nestflow/check/rule.hpp"

namespace nestflow::check {

struct Options {
  std::vector<Rule> rules = default_rules();
  /// Without it, only the warnings that are worth a programmer's time.
  bool all = false;
  /// As in `Work`.
  std::uint64_t jobs = 0;
  /// Called as each file is begun, by one thread at a time. `number` counts from 1.
  std::function<void(const std::string& file, std::size_t number, std::size_t total)> on_file{};
};

struct Files {
  /// Nest or C. With a database and no names, all its C files.
  std::vector<std::string> names{};
  /// A `compile_commands.json`, or its folder.
  std::string database{};
  /// For every C file, after those of the database.
  std::vector<std::string> compiler_flags{};
};

struct Result {
  /// Sorted by place, without repeats and what comments silence.
  std::vector<Warning> warnings;
  /// The errors and notes about reading the files.
  std::vector<Diagnostic> diagnostics;
  /// The files that could not be checked.
  std::vector<std::string> unchecked;
};

/// A file that cannot be read does not stop the others. Throws `Error` if there is nothing to check.
Result check_files(const Files& files, const Options& options = {});

/// The warnings that stand in a program's own file. A C file is read again, with these flags.
std::vector<Warning> check_program(const Program& program, const Options& options = {},
                                   const std::vector<std::string>& compiler_flags = {});

}  // namespace nestflow::check
