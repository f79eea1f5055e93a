#include "nestflow/report/diagnostic.hpp"

#include <algorithm>
#include <map>

#include "report/escape.hpp"

namespace nestflow::report {
namespace {

constexpr std::uint32_t milestone_columns = 256;

void write_line_and_caret(Output& out, const SourceLines& lines, Position position) {
  constexpr std::uint32_t widest = 100;
  const std::string_view line = lines.line(position.line);
  const std::uint32_t column = std::max(position.column, 1U);
  const bool fits = code_point_offset(line, widest) == line.size();
  const std::uint32_t first = fits || column <= widest * 2 / 3 ? 1 : column - (widest / 2);

  const std::string_view rest = lines.from({position.line, first});
  const std::string_view shown = rest.substr(0, code_point_offset(rest, widest));
  const std::string before =
      (first > 1 ? "..." : "") + printable(shown.substr(0, code_point_offset(shown, column - first)));
  out << "  " << (first > 1 ? "..." : "") << printable(shown)
      << (shown.size() < rest.size() ? "...\n" : "\n");
  out.repeat(' ', 2 + display_width(before));
  styled(out, Style::green, "^");
  out << '\n';
}

}  // namespace

SourceLines::SourceLines(std::string_view text) : text_(text) {
  std::size_t start = 0;
  while (start < text.size()) {
    starts_.push_back(start);
    const std::size_t end = std::min(text.find('\n', start), text.size());
    Position position{static_cast<std::uint32_t>(starts_.size()), 1};
    while (end - start > std::size_t{4} * milestone_columns) {
      start += code_point_offset(text.substr(start), milestone_columns);
      position.column += milestone_columns;
      milestones_.push_back({position, start});
    }
    start = end + 1;
  }
  starts_.push_back(start);
}

std::string_view SourceLines::line(std::uint32_t number) const {
  if (number == 0 || number > size()) return {};
  return text_.substr(starts_[number - 1], starts_[number] - starts_[number - 1] - 1);
}

std::string_view SourceLines::from(Position position) const {
  std::string_view rest = line(position.line);
  std::uint32_t column = 1;
  const auto next = std::ranges::upper_bound(milestones_, position, {}, &Milestone::position);
  if (next != milestones_.begin() && next[-1].position.line == position.line) {
    rest.remove_prefix(next[-1].offset - starts_[position.line - 1]);
    column = next[-1].position.column;
  }
  return rest.substr(code_point_offset(rest, std::max(position.column, column) - column));
}

std::string_view without_comment(std::string_view line) {
  const std::size_t comment = std::min({line.find('#'), line.find("//"), line.find("/*")});
  const std::size_t closed = line.find("*/");
  const bool code_follows =
      closed != std::string_view::npos && line.find_first_not_of(" \t", closed + 2) != std::string_view::npos;
  if (comment < line.find_first_of("\"'") && !code_follows) line = line.substr(0, comment);
  return line.substr(0, line.find_last_not_of(" \t") + 1);
}

void write_diagnostic(Output& out, std::string_view file, const SourceLines* lines, Position position,
                      Severity severity, std::string_view message) {
  styled(out, Style::bold, printable(file) + (position.line == 0 ? "" : ':' + to_string(position)) + ": ");
  switch (severity) {
    case Severity::error: styled(out, Style::red, "error: "); break;
    case Severity::warning: styled(out, Style::magenta, "warning: "); break;
    case Severity::note: styled(out, Style::cyan, "note: "); break;
  }
  out << printable(message) << '\n';
  if (lines != nullptr && !lines->line(position.line).empty()) write_line_and_caret(out, *lines, position);
}

void write_diagnostics(Output& out, std::span<const Diagnostic> diagnostics) {
  std::map<const SourceFile*, SourceLines> lines;
  for (const auto& [severity, where, message, hint] : diagnostics) {
    const SourceLines& text = lines.try_emplace(where.file.get(), where.file->text).first->second;
    write_diagnostic(out, where.file->name, &text, where.position, severity, message);
    if (hint.empty()) continue;
    styled(out, Style::cyan, "  hint: ");
    out << printable(hint) << '\n';
  }
}

}  // namespace nestflow::report
