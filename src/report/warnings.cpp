#include "nestflow/report/warnings.hpp"

#include <map>

#include "nestflow/report/diagnostic.hpp"
#include "report/escape.hpp"

namespace nestflow::report {

void write_text(Output& out, std::span<const check::Warning> warnings) {
  std::map<const SourceFile*, SourceLines> lines;
  const auto write = [&](const Location& place, Severity severity, const std::string& message) {
    const auto& text = lines.try_emplace(place.file.get(), place.file->text).first->second;
    write_diagnostic(out, place.file->name, &text, place.position, severity, message);
  };
  for (const check::Warning& warning : warnings) {
    write(warning.where, Severity::warning,
          warning.message + " [" + std::string(name_of(warning.rule)) + "]");
    for (const check::Warning::Note& note : warning.notes) write(note.where, Severity::note, note.message);
  }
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
    out << R"(, "rule": )" << JsonString{name_of(warning.rule)} << R"(, "name": )" << JsonString{warning.name}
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
