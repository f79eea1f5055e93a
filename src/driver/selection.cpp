#include "nestflow/driver/selection.hpp"

#include <algorithm>
#include <set>

#include "driver/suggest.hpp"

namespace nestflow::driver {

std::vector<Statement> listed_statements(const Procedure& procedure, std::span<const std::uint64_t> lines) {
  std::vector<Statement> listed;
  if (lines.empty()) listed.reserve(procedure.tree.size());
  for (Statement s = 0; s < procedure.tree.size(); ++s) {
    const StatementSource& source = procedure.statements[s];
    if (!source.kind.empty() && (lines.empty() || std::ranges::binary_search(lines, source.start.line)))
      listed.push_back(s);
  }
  const auto start = [&](Statement s) { return procedure.statements[s].start; };
  if (!std::ranges::is_sorted(listed, {}, start)) std::ranges::stable_sort(listed, {}, start);
  return listed;
}

Position position_of(const Procedure& procedure, Statement s) {
  while (s != 0 && procedure.statements[s].start.line == 0) s = procedure.tree.parent(s);
  return s == 0 ? procedure.position : procedure.statements[s].start;
}

std::pair<std::size_t, std::size_t> Selection::procedures(const Program& program) const {
  if (procedure == none) return {0, program.procedures.size()};
  if (procedure >= program.procedures.size()) throw Error("the program has no such procedure");
  if (statement != none && statement >= program.procedures[procedure].tree.size())
    throw Error("the procedure has no such statement");
  return {procedure, procedure + 1};
}

std::vector<std::size_t> Selection::listed_procedures(const Program& program) const {
  std::vector<std::size_t> listed;
  for (auto [k, end] = procedures(program); k < end; ++k) {
    if (lines.empty() || !listed_statements(program.procedures[k], lines).empty()) listed.push_back(k);
  }
  return listed;
}

Selection& Selection::choose_procedure(const Program& program, std::string_view name) {
  if (name.empty()) return *this;
  std::vector<std::string> known;
  for (const Procedure& candidate : program.procedures) {
    if (candidate.name == name) return procedure = known.size(), *this;
    known.push_back(candidate.name);
  }
  throw_unknown("procedure", name, known);
}

Selection& Selection::choose_statement(const Program& program, std::uint64_t line,
                                       std::optional<std::uint64_t> column) {
  const auto [first, end] = procedures(program);
  std::uint32_t next_line = none;
  for (std::size_t k = first; k < end; ++k) {
    for (const Statement s : listed_statements(program.procedures[k])) {
      const Position start = program.procedures[k].statements[s].start;
      if (start.line == line && start.column == column.value_or(start.column))
        return procedure = k, statement = s, *this;
      if (start.line > line) next_line = std::min(next_line, start.line);
    }
  }
  std::string message = "no statement starts at " + std::to_string(line);
  if (column) message += ':' + std::to_string(*column);
  if (end - first < program.procedures.size()) message += " in '" + program.procedures[first].name + "'";
  if (!column && next_line != none) message += "; the next one is on line " + std::to_string(next_line);
  throw Error(message);
}

Selection& Selection::choose_label(const Program& program, const std::string& label) {
  std::vector<std::pair<std::size_t, Statement>> found;
  std::set<std::string> known;
  for (auto [k, end] = procedures(program); k < end; ++k) {
    const Procedure& candidate = program.procedures[k];
    known.insert(candidate.labels.begin(), candidate.labels.end());
    for (Statement s = 0; s < candidate.tree.size(); ++s) {
      if (std::ranges::count(candidate.labels_of(s), label) > 0) found.emplace_back(k, s);
    }
  }
  if (found.empty()) throw_unknown("label", label, std::vector(known.begin(), known.end()));
  if (found.size() > 1)
    throw Error("several procedures have the label '" + label + "'; choose one with --procedure");
  std::tie(procedure, statement) = found.front();
  return *this;
}

}  // namespace nestflow::driver
