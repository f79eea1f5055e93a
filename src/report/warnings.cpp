#include "nestflow/report/warnings.hpp"

#include <vector>

#include "nestflow/report/diagnostic.hpp"
#include "report/escape.hpp"

namespace nestflow::report {

void write_text(Output& out, std::span<const check::Warning> warnings) {
  std::vector<Diagnostic> all;
  for (const check::Warning& warning : warnings) {
    all.push_back({Severity::warning, warning.where, warning.message + " [" + warning.rule + "]"});
    for (const check::Warning::Note& note : warning.notes)
      all.push_back({Severity::note, note.where, note.message});
  }
  write_diagnostics(out, all);
}

void write_json(Output& out, std::span<const check::Warning> warnings) {
  const auto open = [&](const Location& place) {
    out << R"({"file": )" << JsonString{place.file->name} << R"(, "line": )" << place.position.line
        << R"(, "column": )" << place.position.column;
  };
  out << R"({"format": 1, "warnings": [)";
  for (const check::Warning& warning : warnings) {
    out << (&warning == warnings.data() ? "\n " : ",\n ");
    open(warning.where);
    out << R"(, "rule": )" << JsonString{warning.rule} << R"(, "name": )" << JsonString{warning.name}
        << R"(, "message": )" << JsonString{warning.message} << R"(, "notes": [)";
    for (const check::Warning::Note& note : warning.notes) {
      if (&note != warning.notes.data()) out << ", ";
      open(note.where);
      out << R"(, "message": )" << JsonString{note.message} << '}';
    }
    out << "]}";
  }
  out << "]}\n";
}

}  // namespace nestflow::report
