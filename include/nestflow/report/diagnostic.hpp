// Messages in the style of a compiler.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "nestflow/ir/diagnostic.hpp"
#include "nestflow/report/output.hpp"

namespace nestflow::report {

/// The lines of a text that outlives it. O(text) to make.
class SourceLines {
 public:
  explicit SourceLines(std::string_view text);

  std::uint32_t size() const { return static_cast<std::uint32_t>(starts_.size() - 1); }
  /// Without its "\n". Empty if there is no such line.
  std::string_view line(std::uint32_t number) const;
  /// The line from this position on. O(1) even in a very long line.
  std::string_view from(Position position) const;

 private:
  std::string_view text_;
  std::vector<std::size_t> starts_;
  // For each long line, the offsets of every so many columns.
  struct Milestone {
    Position position;
    std::size_t offset;
  };
  std::vector<Milestone> milestones_;
};

/// A line of Nest or C up to its comment, and without spaces at its end.
std::string_view without_comment(std::string_view line);

/// Writes `file:line:column: error: message`, then the line, cut if it is long, and a caret. It leaves out
/// what it lacks: the position if its line is 0, the line if `lines` is null. All text is made printable.
void write_diagnostic(Output& out, std::string_view file, const SourceLines* lines, Position position,
                      Severity severity, std::string_view message);

/// Each in that form, with its hint.
void write_diagnostics(Output& out, std::span<const Diagnostic> diagnostics);

}  // namespace nestflow::report
