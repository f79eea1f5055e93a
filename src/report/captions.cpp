#include "report/captions.hpp"

#include <algorithm>
#include <numeric>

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

std::string Captions::target(Point point) const {
  if (point.statement == none) return "outside";
  if (point == procedure_exit) return "return";
  return (point.side == Side::out ? "end of " : "") + name(point.statement);
}

std::string Captions::step(const detail::Step& step) const {
  const Statement s = step.statement;
  if (step.has(detail::Step::in_before)) return statement(s);
  if (procedure.tree.kind(s) == Kind::until_loop) {
    const Position body_end = procedure.statements[s + 1].end;
    const Position end = procedure.statements[s].end;
    const std::string text = source_between(lines, std::max(body_end, Position{end.line, 1}), end);
    if (!text.empty()) return name(s) + " ... " + text;
  }
  const bool steps = procedure.tree.kind(s) == Kind::for_loop;
  return (step.has(detail::Step::test_before) ? "test of " : steps ? "step of " : "action of ") + name(s);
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

std::vector<std::uint32_t> block_numbers(const detail::GraphLayout& graph, detail::Grain grain) {
  std::vector<std::uint32_t> order(graph.blocks.size());
  std::iota(order.begin(), order.end(), 0U);
  std::ranges::stable_sort(order, {}, [&](std::uint32_t block) {
    const bool idle = grain == detail::Grain::statements && graph.first_elementary(block) == nullptr;
    return std::tuple(idle, graph.blocks[block].end_step == 0, graph.blocks[block].first_step,
                      graph.blocks[block].end_step);
  });
  std::vector<std::uint32_t> numbers(order.size());
  for (std::uint32_t k = 0; k < order.size(); ++k) numbers[order[k]] = k + 1;
  return numbers;
}

}  // namespace nestflow::report
