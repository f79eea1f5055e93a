#include "check/write.hpp"

#include <map>

#include "report/diagnostic.hpp"
#include "report/escape.hpp"

namespace nestflow::check {

using report::JsonString;

void write_text(report::Output& out, std::span<const Warning> warnings) {
  std::map<const SourceFile*, report::SourceLines> lines;
  const auto write = [&](const Place& place, report::Severity severity, const std::string& message) {
    const auto& text = lines.try_emplace(place.file.get(), place.file->text).first->second;
    write_diagnostic(out, place.file->name, &text, place.position, severity, message);
  };
  for (const Warning& warning : warnings) {
    write(warning.where, report::Severity::warning,
          warning.message + " [" + std::string(name_of(warning.rule)) + "]");
    for (const Warning::Note& note : warning.notes) write(note.where, report::Severity::note, note.message);
  }
}

void write_json(report::Output& out, std::span<const Warning> warnings) {
  const auto open = [&](const Place& place) {
    out << R"({"file": )" << JsonString{place.file->name} << R"(, "line": )" << place.position.line
        << R"(, "column": )" << place.position.column;
  };
  out << R"({"format": 1, "warnings": [)";
  for (const Warning& warning : warnings) {
    out << (&warning == warnings.data() ? "\n " : ",\n ");
    open(warning.where);
    out << R"(, "rule": )" << JsonString{name_of(warning.rule)} << R"(, "name": )" << JsonString{warning.name}
        << R"(, "message": )" << JsonString{warning.message} << R"(, "notes": [)";
    for (const Warning::Note& note : warning.notes) {
      if (&note != warning.notes.data()) out << ", ";
      open(note.where);
      out << R"(, "message": )" << JsonString{note.message} << '}';
    }
    out << "]}";
  }
  out << "]}\n";
}

}  // namespace nestflow::check
