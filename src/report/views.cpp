#include "nestflow/report/views.hpp"

#include <algorithm>

#include "driver/suggest.hpp"
#include "report/dot.hpp"
#include "report/escape.hpp"

namespace nestflow::report {
namespace {

std::string_view own_arcs_legend(Kind kind) {
  switch (kind) {
    case Kind::simple:
    case Kind::jump: return "f is what the statement does.";
    case Kind::sequence: return "s begins the statement.";
    case Kind::choice: return "bK tests and takes arm K, aK leaves that arm, and e takes no arm.";
    case Kind::while_loop: return "b tests and goes on, a returns to the test, and e tests and ends.";
    case Kind::for_loop: return "s starts the loop, b tests and goes on, a steps, and e tests and ends.";
    case Kind::until_loop:
      return "s starts the loop, a goes to the test, b tests and goes on, and e tests and ends.";
    case Kind::endless_loop: return "b starts a round, and a ends it.";
    default: return "s begins the statement, and bK is the operator's arc K.";
  }
}

void write_cover(Output& out, const Captions& captions, Statement s) {
  const Tree& tree = captions.procedure.tree;
  const FlowCover cover = flow_cover(captions.named_tree(), s);
  styled(out, Style::bold, captions.statement(s));
  out << (cover.expected         ? "\nThe expected cover:\n\n"
          : tree.jump_bearing(s) ? "\nIt is jump-bearing. The cover, derived by elimination:\n\n"
                                 : "\nThe cover, derived by elimination:\n\n");
  std::size_t point_width = 0;
  std::size_t symbol_width = 0;
  for (const FlowCover::Equation& equation : cover.equations) {
    point_width = std::max(point_width, display_width(equation.point));
    symbol_width = std::max(symbol_width, equation.symbol.size());
  }
  for (const auto& [point, symbol, formula] : cover.equations) {
    (out << "  " << point).repeat(' ', point_width - display_width(point) + 2 + symbol_width - symbol.size());
    out << symbol << " = " << formula << '\n';
  }
  out << '\n' << own_arcs_legend(tree.kind(s)) << '\n';
  if (cover.recursive) out << "Symbols that depend on one another stand for the greatest solution.\n";
  if (tree.end(s) == s + 1) return;
  out << "q is a part's summary, or ⊤ if no path leads through; q[A→B] is that from its entry A to its exit "
         "B.\n\n";
  std::uint32_t k = 0;
  for (Statement part = s + 1; part < tree.end(s); part = tree.end(part)) {
    out << "  " << summary_name(tree, s, k++) << "  " << captions.statement(part) << '\n';
  }
}

// The procedure's body.
Statement body_of(const Tree& tree) {
  return tree.size() > 1 && tree.end(1) == tree.size() && !tree.jump_bearing(0) ? 1 : 0;
}

}  // namespace

std::vector<std::string> view_names() { return {"cover", "events", "flow", "hierarchy", "induced"}; }

void write_view(Output& out, const Program& program, std::string_view view,
                const driver::Selection& selection) {
  if (std::ranges::count(view_names(), view) == 0) driver::throw_unknown("view", view, view_names());
  const auto [first, end] = selection.procedures(program);
  if (view == "events") return write_events_dot(out, program, first, end);
  if (view != "cover") {
    begin_dot(out, (view == "flow"      ? "Flow graph, "
                    : view == "induced" ? "Induced graph, "
                                        : "Nesting hierarchy, ") +
                       program.file);
  }
  const SourceLines lines(program.text);
  const bool whole = selection.statement == none;
  for (std::size_t k = first; k < end; ++k) {
    const Captions captions{lines, program.procedures[k]};
    const std::string prefix = "p" + std::to_string(k) + "_";
    const Statement s = whole ? body_of(captions.procedure.tree) : selection.statement;
    if (view == "cover") write_cover(out << (k == first ? "" : "\n"), captions, s);
    if (view == "flow") write_flow_dot(out, captions, prefix);
    if (view == "hierarchy") write_hierarchy_dot(out, captions, whole ? 0 : s, prefix);
    if (view == "induced") write_induced_dot(out, captions, s, prefix);
  }
  if (view != "cover") end_dot(out);
}

}  // namespace nestflow::report
