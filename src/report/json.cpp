#include "nestflow/report/json.hpp"

#include <utility>

#include "report/escape.hpp"

namespace nestflow::report {

void write_json_head(Output& out, const Program& program, std::string_view analysis,
                     std::string_view solver) {
  out << R"({"format": 1, "file": )" << JsonString{program.file} << R"(, "analysis": )"
      << JsonString{analysis} << R"(, "solver": )" << JsonString{solver} << R"(, "procedures": [)";
}

void write_json_procedure(Output& out, const Procedure& procedure, std::span<const Statement> statements,
                          Facts& facts, bool first) {
  out << (first ? "\n" : ",\n") << R"( {"name": )" << JsonString{procedure.name} << R"(, "exit": )";
  facts.write_json(out, procedure_exit);
  out << R"(, "statements": [)";
  std::string_view separator = "\n";
  for (const Statement s : statements) {
    const StatementSource& source = procedure.statements[s];
    out << std::exchange(separator, ",\n") << R"(  {"line": )" << source.start.line << R"(, "column": )"
        << source.start.column << R"(, "kind": ")" << source.kind << R"(", "labels": [)";
    std::string_view comma;
    for (const std::string& label : procedure.labels_of(s))
      out << std::exchange(comma, ", ") << JsonString{label};
    facts.write_json(out << R"(], "in": )", {s, Side::in});
    facts.write_json(out << R"(, "out": )", {s, Side::out});
    if (procedure.tree.has_test_point(s)) facts.write_json(out << R"(, "test": )", {s, Side::test});
    out << '}';
  }
  out << "]}";
}

void write_json_tail(Output& out, const Bindings& channels, std::span<const std::string_view> bounded) {
  out << ']';
  for (std::size_t k = 0; k < bounded.size(); ++k) {
    out << (k == 0 ? ",\n \"bounded\": [" : ", ") << JsonString{bounded[k]}
        << (k + 1 == bounded.size() ? "]" : "");
  }
  std::string_view separator = ",\n \"channels\": {";
  for (const auto& [name, json] : channels)
    out << std::exchange(separator, ", ") << JsonString{name} << ": " << json;
  out << (channels.empty() ? "}\n" : "}}\n");
}

}  // namespace nestflow::report
