// The arguments that several commands share.
#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"
#include "nestflow/driver/catalog.hpp"
#include "nestflow/driver/load.hpp"

namespace nestflow::cli {

/// The file that a command works on.
struct Input {
  std::string file;
  std::vector<std::string> compiler_flags;

  /// FILE, and the flags after `--`.
  void declare(Arguments& arguments);
  Program load() const { return driver::load(file, compiler_flags); }
  /// Throws `Error` if writing to `output` would replace the file.
  void refuse_as_output(const std::string& output) const;
};

/// `--analysis`, and the settings.
void declare_problem(Arguments& arguments, driver::Request& request);
/// `--loop-product` and `--live-at-exit`.
void declare_settings(Arguments& arguments, driver::Request& request);
void declare_loop_products(Arguments& arguments, driver::Request& request);
void declare_solver(Arguments& arguments, driver::Request& request);
void declare_jobs(Arguments& arguments, std::uint64_t& jobs);

/// Throws `Error` unless the file is Nest.
void require_nest(const std::string& command, const std::string& file);

/// Narrows `selection` to the statement at `LINE` or `LINE:COLUMN`.
void choose_place(const Program& program, const std::string& place, driver::Selection& selection);

}  // namespace nestflow::cli
