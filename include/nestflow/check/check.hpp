// From files to warnings.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "nestflow/check/baseline.hpp"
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
  /// The project's folder, from which the next two take their paths. Only `check_files` heeds these three.
  std::filesystem::path root = ".";
  /// Patterns as in `.gitignore`, for the files whose warnings and errors are dropped.
  std::vector<std::string> exclude{};
  Baseline baseline{};
};

struct Files {
  /// Nest or C. With a database and no names, all its C files.
  std::vector<std::string> names{};
  /// A `compile_commands.json`, or its folder.
  std::string database{};
  /// For every C file, after those of the database.
  std::vector<std::string> compiler_flags{};
  /// Patterns for those of the database's compilers that may be run, to ask for their target and headers.
  std::vector<std::string> query_drivers{};
  /// Files that `summarize_files` made, for the functions of other C files.
  std::vector<std::string> summaries{};
  /// A folder in which to keep what was found in each C file, or empty.
  std::string cache{};
};

struct Result {
  /// Sorted by place, without repeats and what comments silence.
  std::vector<Warning> warnings;
  /// The errors and notes about reading the files.
  std::vector<Diagnostic> diagnostics;
  /// The files that could not be checked.
  std::vector<std::string> unchecked;
  /// The database's entries in other languages.
  std::size_t skipped = 0;
  /// The warnings that were dropped.
  std::size_t excluded = 0;
  std::size_t in_baseline = 0;
  /// The C files that were parsed. The others' results came from the cache.
  std::size_t read = 0;
};

/// A file that cannot be read does not stop the others. Throws `Error` if there is nothing to check.
Result check_files(const Files& files, const Options& options = {});

/// Checks nothing, and gives `summaries` the contents of a file for `Files::summaries`.
Result summarize_files(const Files& files, const Options& options, std::string& summaries);

/// For each of these files of summaries, the contents of one that holds just what it calls in the others. A
/// check that is given that one need not run again while it stays the same. Throws `InputError`.
std::vector<std::string> link_summaries(const std::vector<std::string>& files);

/// One program by itself, as `driver::load` gives it.
std::vector<Warning> check_program(const Program& program, const Options& options = {});

}  // namespace nestflow::check
