#include "nestflow/report/results.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "nestflow/report/diagnostic.hpp"
#include "report/escape.hpp"

namespace nestflow::report {
namespace {

using driver::Explanation;
using driver::Path;
using driver::PathStep;
using driver::position_of;
using Place = PathStep::Place;

// What a reader needs: the ends, and the statements that do something.
bool worth_a_row(const Procedure& procedure, const PathStep& step) {
  if (step.asked || step.decisive) return true;
  if (step.place == Place::out || procedure.statements[step.statement].kind.empty()) return false;
  const Kind kind = procedure.tree.kind(step.statement);
  return !step.note.empty() || (kind != Kind::sequence && kind != Kind::until_loop && kind != Kind::custom);
}

// A statement's text, up to its first part or the end of its first line.
std::string step_text(const SourceLines& lines, const Procedure& procedure, const PathStep& step) {
  constexpr std::uint32_t widest = 44;
  Statement s = step.statement;
  if (s == 0) return (step.place == Place::in ? "(start of " : "(exit of ") + printable(procedure.name) + ")";
  while (s != 0 && procedure.statements[s].kind.empty()) s = procedure.tree.parent(s);
  const StatementSource& source = procedure.statements[s];
  Statement part = s + 1;
  while (part < procedure.tree.end(s) && procedure.statements[part].kind.empty()) ++part;
  const Position end = part < procedure.tree.end(s) ? procedure.statements[part].start : source.end;
  const std::uint32_t columns =
      end.line == source.start.line && end > source.start ? end.column - source.start.column : none;

  const std::string_view rest = lines.from(source.start);
  const std::string_view all =
      without_comment(rest.substr(0, code_point_offset(rest, std::min(columns, widest + 1))));
  std::string text = printable(all.substr(0, code_point_offset(all, widest)));
  if (code_points(all) > widest) text += "...";
  if (step.place == Place::out && part < procedure.tree.end(s)) return "(end of) " + text;
  return step.place == Place::test   ? "(test of) " + text
         : step.place == Place::step ? "(step of) " + text
                                     : text;
}

void write_path(Output& out, const SourceLines& lines, const Procedure& procedure, const Path& path) {
  constexpr std::size_t at_each_end = 7;
  std::vector<PathStep> rows;
  for (const PathStep& step : path.steps) {
    if (!worth_a_row(procedure, step)) continue;
    // Both sides of a simple statement make one row.
    if (step.place == Place::out && !rows.empty() && rows.back().statement == step.statement &&
        procedure.tree.kind(step.statement) == Kind::simple) {
      rows.back().asked = true;
    } else {
      rows.push_back(step);
    }
  }
  const std::size_t skipped = rows.size() > (2 * at_each_end) + 1 ? rows.size() - (2 * at_each_end) : 0;
  if (skipped > 0) rows.erase(rows.begin() + at_each_end, rows.end() - at_each_end);

  std::size_t width = 0;
  for (const PathStep& row : rows) width = std::max(width, display_width(step_text(lines, procedure, row)));
  const std::size_t gutter = std::to_string(lines.size()).size() + 2;
  out << '\n' << printable(path.title) << ":\n";
  for (const PathStep& row : rows) {
    if (skipped > 0 && &row == &rows[at_each_end]) {
      styled(out.repeat(' ', gutter + 2), Style::dim, "(" + std::to_string(skipped) + " more steps)");
      out << '\n';
    }
    const std::string number =
        row.statement == 0 ? "" : std::to_string(position_of(procedure, row.statement).line);
    const std::string text = step_text(lines, procedure, row);
    styled(out.repeat(' ', gutter - std::min(gutter, number.size())), Style::dim, number);
    out << "  " << text;
    const std::string note = std::string(row.asked ? "here" : "") +
                             (row.asked && !row.note.empty() ? "; " : "") + printable(row.note);
    if (!note.empty()) {
      out.repeat(' ', width - display_width(text) + 2);
      row.asked || row.decisive ? styled(out, row.decisive ? Style::green : Style::cyan, "<- " + note)
                                : styled(out, Style::dim, "   " + note);
    }
    out << '\n';
  }
}

void write_json_place(Output& out, const Procedure& procedure, Statement s, Place place) {
  static constexpr std::array<std::string_view, 4> names{"in", "out", "test", "step"};
  const Position position = position_of(procedure, s);
  const std::string_view name = s != 0               ? names[static_cast<std::size_t>(place)]
                                : place == Place::in ? "entry"
                                                     : "exit";
  out << R"("line": )" << position.line << R"(, "column": )" << position.column << R"(, "at": ")" << name
      << '"';
}

}  // namespace

void write_text(Output& out, const Program& program, const Explanation& explanation) {
  const Procedure& procedure = program.procedures.at(explanation.procedure);
  static constexpr std::array<std::string_view, 3> sides{" before", " after", " at the test of"};
  const SourceLines lines(program.text);
  styled(
      out, Style::bold,
      printable(program.file) + ':' + to_string(position_of(procedure, explanation.point.statement)) + ": ");
  out << printable(explanation.verdict) << sides[static_cast<std::size_t>(explanation.point.side)]
      << " this statement\n";
  for (const Path& path : explanation.paths) write_path(out, lines, procedure, path);
  for (const std::string& remark : explanation.remarks) out << '\n' << printable(remark) << '\n';
}

void write_json(Output& out, const Program& program, const Explanation& explanation) {
  const Procedure& procedure = program.procedures.at(explanation.procedure);
  out << R"({"format": 1, "file": )" << JsonString{program.file} << R"(, "analysis": )"
      << JsonString{explanation.analysis} << R"(, "procedure": )" << JsonString{procedure.name} << ", ";
  write_json_place(out, procedure, explanation.point.statement, static_cast<Place>(explanation.point.side));
  out << ",\n \"fact\": " << JsonString{explanation.fact} << R"(, "holds": )"
      << (explanation.holds ? "true" : "false") << R"(, "verdict": )" << JsonString{explanation.verdict}
      << R"(, "paths": [)";
  for (const Path& path : explanation.paths) {
    out << (&path == explanation.paths.data() ? "\n" : ",\n") << R"(  {"title": )" << JsonString{path.title}
        << R"(, "steps": [)";
    std::string_view separator = "\n";
    for (const PathStep& step : path.steps) {
      if (procedure.statements[step.statement].kind.empty() && !step.decisive) continue;
      write_json_place(out << std::exchange(separator, ",\n") << "   {", procedure, step.statement,
                       step.place);
      if (!step.note.empty()) out << R"(, "note": )" << JsonString{step.note};
      out << '}';
    }
    out << "]}";
  }
  out << "],\n \"remarks\": [";
  std::string_view separator;
  for (const std::string& remark : explanation.remarks)
    out << std::exchange(separator, ", ") << JsonString{remark};
  out << "]}\n";
}

}  // namespace nestflow::report
