// The page holds its data as JSON, a procedure to an element, and parses only those that it shows.
#include <algorithm>
#include <map>
#include <utility>

#include "generated/page_assets.hpp"
#include "nestflow/analyses/procedure_summary.hpp"
#include "nestflow/driver/selection.hpp"
#include "nestflow/graph/point_graph.hpp"
#include "nestflow/report/results.hpp"
#include "nestflow/solver/flow_cover.hpp"
#include "report/captions.hpp"
#include "report/escape.hpp"
#include "report/in_order.hpp"
#include "report/page/budget.hpp"
#include "report/page/fact_data.hpp"

namespace nestflow::report {
namespace {

// Writes `[…]`, with `write(item)` between commas.
template <class Range, class Write>
void write_array(Output& out, const Range& items, Write write) {
  std::string_view comma;
  out << '[';
  for (const auto& item : items) {
    out << std::exchange(comma, ",");
    write(item);
  }
  out << ']';
}

std::int64_t or_minus_one(std::uint32_t number) { return number == none ? -1 : std::int64_t{number}; }

// Numbers the different JSON texts that it is given.
class TextTable {
 public:
  std::size_t number(std::string json) {
    const auto [entry, added] = numbers_.emplace(std::move(json), texts_.size());
    if (added) texts_.emplace_back(entry->first);
    return entry->second;
  }
  void write(Output& out) const {
    write_array(out, texts_, [&](std::string_view text) { out << text; });
  }

 private:
  std::map<std::string, std::size_t> numbers_;
  std::vector<std::string_view> texts_;
};

void write_induced_graph(Output& out, const NamedGraph& graph) {
  write_array(out << R"(,"nodes":)", graph.nodes, [&](const NamedGraph::Node& node) {
    out << '[' << JsonString{node.name} << ','
        << or_minus_one(node.part == none ? none : graph.parts[node.part]) << ','
        << (node.entry || node.exit ? 1 : 0) << ']';
  });
  write_array(out << R"(,"arcs":)", graph.arcs, [&](const NamedGraph::Arc& arc) {
    out << '[' << arc.from << ',' << arc.to << ',' << JsonString{arc.name} << ']';
  });
}

// A statement's cover, and its induced graph if it is jump-bearing; or null if they cost too much.
std::string structure_of(const Captions& captions, Statement s, Budget& work) {
  constexpr std::size_t most_parts = 4000;
  const Tree& tree = captions.procedure.tree;
  std::size_t parts = 0;
  for (Statement part = s + 1; part < tree.end(s); part = tree.end(part)) ++parts;
  const std::size_t cost = tree.jump_bearing(s) ? (parts + 1) * tree.size() : tree.end(s) - s;
  if (parts > most_parts || !work.affords(cost)) return "null";
  work.spend(cost);

  StringOutput out;
  const FlowCover cover = flow_cover(captions.named_tree(), s);
  write_array(out << R"({"expected":)" << (cover.expected ? 1 : 0) << R"(,"cover":)", cover.equations,
              [&](const FlowCover::Equation& equation) {
                out << '[' << JsonString{equation.point} << ',' << JsonString{equation.symbol} << ','
                    << JsonString{equation.formula} << ']';
              });
  if (tree.jump_bearing(s)) write_induced_graph(out, named_induced_graph(captions.named_tree(), s));
  out << '}';
  return out.take();
}

// Eleven numbers for each statement, which model.js names.
void write_statements(Output& out, const Captions& captions, const PointGraph& graph) {
  const Procedure& procedure = captions.procedure;
  const Tree& tree = procedure.tree;
  Budget work((std::size_t{64} << 20) + (std::size_t{64} * tree.size()));
  TextTable kinds;
  TextTable structures;
  out << R"("statements":[)";
  for (Statement s = 0; s < tree.size(); ++s) {
    const StatementSource& source = procedure.statements[s];
    out << (s == 0 ? "" : ",") << source.start.line << ',' << source.start.column << ',' << source.end.line
        << ',' << source.end.column << ',' << tree.end(s) << ',' << kinds.number(json_string(source.kind))
        << ',' << (tree.has_test_point(s) ? 1 : 0) << ',' << (tree.jump_bearing(s) ? 1 : 0) << ','
        << graph.node({s, Side::in}) << ',' << or_minus_one(graph.node({s, Side::out})) << ','
        << structures.number(structure_of(captions, s, work));
  }
  kinds.write(out << R"(],"kinds":)");
  structures.write(out << R"(,"structures":)");
}

// The page follows these inside one statement to get its summary.
void write_edges(Output& out, const PointGraph& graph) {
  write_array(out << R"(,"edges":)", graph.edges(), [&](const PointGraph::Edge& edge) {
    out << edge.from << ',' << edge.to << ',' << or_minus_one(edge.step.statement) << ','
        << or_minus_one(edge.step.action);
  });
}

const ProcedureSummaries* summaries_of(std::span<const driver::Survey> surveys) {
  return surveys.empty() ? nullptr : surveys.front().results.request.summaries.get();
}

// For each statement that has calls, the procedures that it calls.
void write_calls(Output& out, const Procedure& procedure, const ProcedureSummaries* summaries) {
  std::string_view comma;
  out << R"(,"calls":{)";
  for (Statement s = 0; summaries != nullptr && s < procedure.tree.size(); ++s) {
    const std::vector<std::uint32_t> callees = summaries->graph().callees_at(procedure, s);
    if (callees.empty()) continue;
    write_array(out << std::exchange(comma, ",") << '"' << s << "\":", callees,
                [&](std::uint32_t callee) { out << callee; });
  }
  out << '}';
}

void write_analysis(Output& out, const driver::Survey& survey) {
  const driver::AnalysisInfo& analysis = survey.results.analysis;
  out << R"({"name":)" << JsonString{analysis.name} << R"(,"summary":)" << JsonString{analysis.summary}
      << R"(,"backward":)" << (analysis.direction == Direction::backward ? 1 : 0) << R"(,"confluence":)"
      << (!analysis.confluence                           ? "null"
          : analysis.confluence == Confluence::some_path ? R"("union")"
                                                         : R"("intersection")")
      << R"(,"comparison":)";
  survey.comparison ? write_json(out, *survey.comparison) : void(out << "null");
  out << '}';
}

void write_head(Output& out, const Program& program, std::span<const driver::Survey> surveys,
                std::span<const check::Warning> warnings) {
  out << "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<title>" << html_text(program.file)
      << " · nestflow</title>\n<style>\n"
      << page_css << "</style>\n"
      << page_html << R"(<script type="application/json" id="file">{"name":)"
      << JsonString{printable(program.file)};
  write_array(out << R"(,"analyses":)", surveys,
              [&](const driver::Survey& survey) { write_analysis(out, survey); });
  write_array(out << R"(,"warnings":)", warnings, [&](const check::Warning& warning) {
    out << R"({"line":)" << warning.where.position.line << R"(,"column":)" << warning.where.position.column
        << R"(,"rule":)" << JsonString{warning.rule} << R"(,"message":)"
        << JsonString{printable(warning.message)} << '}';
  });
  write_array(out << R"(,"procedures":)", program.procedures, [&](const Procedure& procedure) {
    Position last = procedure.position;
    for (const StatementSource& source : procedure.statements) last = std::max(last, source.end);
    out << R"({"name":)" << JsonString{procedure.name} << R"(,"first":)" << procedure.position.line
        << R"(,"last":)" << last.line;
    if (const ProcedureSummaries* summaries = summaries_of(surveys);
        summaries != nullptr && !procedure.process) {
      const auto index = static_cast<std::size_t>(&procedure - program.procedures.data());
      out << R"(,"summary":)" << JsonString{to_string((*summaries)[index], program, procedure)};
    }
    out << '}';
  });
  out << R"(,"text":)" << JsonString{program.text} << "}</script>\n";
}

void write_procedure(Output& out, const Captions& captions, std::size_t index,
                     std::span<const driver::Survey> surveys) {
  const Procedure& procedure = captions.procedure;
  out << R"(<script type="application/json" id="p)" << index << R"(">{)";
  {
    const PointGraph graph(procedure.tree);
    write_statements(out, captions, graph);
    write_edges(out, graph);
  }
  write_calls(out, procedure, summaries_of(surveys));
  write_array(out << R"(,"facts":)", surveys, [&](const driver::Survey& survey) {
    std::string data;
    try {
      data = fact_data(procedure, *survey.results.answers->facts(index));
    } catch (const Error&) {
      data = "null";
    }
    out << data;
  });
  out << "}</script>\n";
}

}  // namespace

void write_page(Output& out, const Program& program, std::span<const driver::Survey> surveys,
                std::span<const check::Warning> warnings) {
  const SourceLines lines(program.text);
  write_head(out, program, surveys, warnings);
  write_in_order({program.procedures.size(), [&](std::size_t k) { return program.procedures[k].tree.size(); },
                  surveys.empty() ? 1 : surveys.front().results.request.jobs},
                 out, [&](std::size_t k, Output& part) {
                   write_procedure(part, {lines, program.procedures[k]}, k, surveys);
                 });
  out << "<script>\n'use strict';\n"
      << model_js << source_js << panel_js << main_js << "</script>\n</html>\n";
}

}  // namespace nestflow::report
