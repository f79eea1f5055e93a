#include "nestflow/check/check.hpp"

#include <algorithm>
#include <tuple>

#include "check/nest_source.hpp"
#include "check/rules.hpp"
#include "check/suppressions.hpp"

namespace nestflow::check {
namespace {

template <class Locate>
void append_located(std::vector<Finding>& findings, Locate locate, std::vector<Warning>& warnings) {
  for (Finding& finding : findings) {
    Warning warning{finding.rule, locate(finding.where), std::move(finding.name), std::move(finding.message)};
    for (Finding::Note& note : finding.notes) {
      if (note.where.line != 0) warning.notes.push_back({locate(note.where), std::move(note.message)});
    }
    // The tests of one macro stand at one place.
    const auto said = [](const Warning::Note& note) {
      return std::tie(note.where.file, note.where.position, note.message);
    };
    warning.notes.erase(std::ranges::unique(warning.notes, {}, said).begin(), warning.notes.end());
    warnings.push_back(std::move(warning));
  }
}

}  // namespace

void check_procedure(const Procedure& procedure, Source& source, bool all, std::vector<Warning>& warnings,
                     const std::vector<bool>& cut_off) {
  Review review{procedure, source, all, find_unassigned(procedure, source.second_return())};
  for (Statement s = 0; s < cut_off.size(); ++s) {
    if (cut_off[s]) review.paths.reached[s] = false;
  }
  report_uninitialized(review);
  report_dead_stores(review);
  report_unreachable(review);
  append_located(review.findings, [&](Position position) { return source.locate(position); }, warnings);
}

std::vector<Warning> check_program(const Program& program, bool all) {
  ProgramFindings found;
  found.cut_off.resize(program.procedures.size());
  find_blocked_sites(program, found);

  const auto file = std::make_shared<const SourceFile>(SourceFile{program.file, program.text});
  std::vector<Warning> warnings;
  append_located(found.findings, [&](Position position) { return Location{file, position}; }, warnings);
  for (std::size_t k = 0; k < program.procedures.size(); ++k) {
    NestSource source(file, program.procedures[k]);
    check_procedure(program.procedures[k], source, all, warnings, found.cut_off[k]);
  }
  tidy(warnings);
  return warnings;
}

void tidy(std::vector<Warning>& warnings) {
  const auto key = [](const Warning& warning) {
    return std::tie(warning.where.file->name, warning.where.position, warning.rule, warning.name);
  };
  std::ranges::stable_sort(warnings, {}, key);
  warnings.erase(std::ranges::unique(warnings, {}, key).begin(), warnings.end());
  drop_silenced(warnings);
}

}  // namespace nestflow::check
