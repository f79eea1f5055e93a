#include "report/captions.hpp"

#include <algorithm>

#include "report/escape.hpp"

namespace nestflow::report {
namespace {

constexpr std::size_t widest_caption = 44;

std::string shortened(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  const std::size_t cut = code_point_offset(text, widest_caption);
  std::string shown = printable(text.substr(0, cut));
  shown.erase(shown.find_last_not_of(' ') + 1);
  return cut < text.size() ? shown + "..." : shown;
}

// From `first` up to `end`, or to the line's end or comment if that comes sooner.
std::string source_between(const SourceLines& lines, Position first, Position end) {
  const std::string_view text = lines.from(first);
  std::size_t columns = 4 * widest_caption;
  if (end.line == first.line && end.column >= first.column)
    columns = std::min<std::size_t>(columns, end.column - first.column);
  return shortened(without_comment(text.substr(0, code_point_offset(text, columns))));
}

}  // namespace

std::string Captions::name(Statement s) const {
  if (const auto labels = procedure.labels_of(s); !labels.empty()) return shortened(labels.front());
  const Position start = procedure.statements[s].start;
  return s == 0 ? shortened(procedure.name) : start.line == 0 ? "#" + std::to_string(s) : to_string(start);
}

std::string Captions::statement(Statement s) const {
  if (s == 0) return shortened(procedure.name);
  const StatementSource& source = procedure.statements[s];
  if (source.start.line == 0) return name(s) + " (implied)";
  Position end = source.end;
  std::string part_label;
  if (procedure.tree.end(s) > s + 1 && procedure.statements[s + 1].start > source.start) {
    end = std::min(end, procedure.statements[s + 1].start);
    if (!procedure.labels_of(s + 1).empty()) part_label = " " + name(s + 1) + ":";
  }
  std::string text = source_between(lines, source.start, end);
  if (text.ends_with(part_label)) text.resize(text.size() - part_label.size());
  return to_string(source.start) + " " + (procedure.labels_of(s).empty() ? "" : name(s) + ": ") + text;
}

std::string Captions::step(const Step& step) const {
  const Statement s = step.statement;
  if (step.has(Step::in_before)) return statement(s);
  if (procedure.tree.kind(s) == Kind::until_loop) {
    const Position body_end = procedure.statements[s + 1].end;
    const Position end = procedure.statements[s].end;
    const std::string text = source_between(lines, std::max(body_end, Position{end.line, 1}), end);
    if (!text.empty()) return name(s) + " ... " + text;
  }
  const bool steps = procedure.tree.kind(s) == Kind::for_loop;
  return (step.has(Step::test_before) ? "test of " : steps ? "step of " : "action of ") + name(s);
}

std::string Captions::arm(Action test, std::uint32_t number) const {
  const Effect& effect = procedure.effects[test];
  if (effect.role == Role::condition) return number == 0 ? "true" : "false";
  if (effect.role != Role::selection) return "arm " + std::to_string(number + 1);
  std::string values;
  for (const Case& selector :
       std::ranges::equal_range(procedure.effects.cases(effect), number, {}, &Case::arm)) {
    values += (values.empty() ? "" : ", ") + std::to_string(selector.value);
    if (values.size() > widest_caption) break;
  }
  return values.empty() ? "otherwise" : shortened(values);
}

}  // namespace nestflow::report
