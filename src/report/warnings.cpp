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

void write_counts(Output& out, const check::Result& result) {
  std::map<std::string, std::size_t> by_rule;
  for (const check::Warning& warning : result.warnings) ++by_rule[warning.rule];
  const std::size_t total = result.warnings.size();
  out << (total == 0 ? "no" : std::to_string(total)) << (total == 1 ? " warning" : " warnings");
  const char* separator = ": ";
  for (const auto& [rule, count] : by_rule) {
    out << separator << count << ' ' << printable(rule);
    separator = ", ";
  }
  if (result.in_baseline > 0) out << "; " << result.in_baseline << " in the baseline";
  if (result.excluded > 0) out << "; " << result.excluded << " excluded";
  out << '\n';
  const auto files = [&](std::size_t count, const char* what) {
    if (count > 0) out << count << (count == 1 ? " file " : " files ") << what << '\n';
  };
  files(result.skipped, "skipped, in C++ or another language");
  files(result.unchecked.size(), "could not be checked");
}

}  // namespace nestflow::report
