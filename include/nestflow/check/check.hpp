// From programs to warnings.
#pragma once

#include <vector>

#include "nestflow/analyses/program.hpp"
#include "nestflow/check/source.hpp"
#include "nestflow/check/warning.hpp"

namespace nestflow::check {

/// The warnings of a Nest program, in source order. Without `all`, only those worth a programmer's time.
std::vector<Warning> check_program(const Program& program, bool all);

/// Appends the warnings of one procedure. `cut_off` is empty, or as in `ProgramFindings`.
void check_procedure(const Procedure& procedure, Source& source, bool all, std::vector<Warning>& warnings,
                     const std::vector<bool>& cut_off = {});

/// Sorts by place, and drops repeats and what comments silence.
void tidy(std::vector<Warning>& warnings);

/// What rules that see a whole Nest program find.
struct ProgramFindings {
  std::vector<Finding> findings;
  /// For each procedure, nothing or a flag for each statement: though a path leads there, it never begins.
  /// Such statements get `unreachable` and no other warning.
  std::vector<std::vector<bool>> cut_off;
};

void find_blocked_sites(const Program& program, ProgramFindings& found);

}  // namespace nestflow::check
