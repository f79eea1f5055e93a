// The statements that a report lists.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "nestflow/ir/program.hpp"

namespace nestflow::driver {

/// Those that were written, in source order. If `lines` is not empty, only those that start on these lines,
/// which are sorted.
std::vector<Statement> listed_statements(const Procedure& procedure,
                                         std::span<const std::uint64_t> lines = {});

/// Where a statement stands, or else the nearest one around it that was written.
Position position_of(const Procedure& procedure, Statement s);

/// The part of a program that a report is about. By default, all of it.
struct Selection {
  /// An index into `Program::procedures`, or `none` for all.
  std::size_t procedure = none;
  /// Of that procedure. Pictures heed it.
  Statement statement = none;
  /// Sorted. If there are any, listings keep only the statements that start on them.
  std::vector<std::uint64_t> lines{};

  /// The first, and the one after the last.
  std::pair<std::size_t, std::size_t> procedures(const Program& program) const;
  /// Those in which a statement starts on one of `lines`, if there are any.
  std::vector<std::size_t> listed_procedures(const Program& program) const;

  /// These narrow it, or throw `Error` with a suggestion. An empty name changes nothing.
  Selection& choose_procedure(const Program& program, std::string_view name);
  /// The first statement that starts there.
  Selection& choose_statement(const Program& program, std::uint64_t line,
                              std::optional<std::uint64_t> column = {});
  Selection& choose_label(const Program& program, const std::string& label);
};

}  // namespace nestflow::driver
