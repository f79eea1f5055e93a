#include "nestflow/check/check.hpp"

#include <algorithm>
#include <iterator>
#include <tuple>

#include "check/one_file.hpp"
#include "check/rules.hpp"
#include "check/suppressions.hpp"
#include "nestflow/concurrent/blocked.hpp"
#include "nestflow/concurrent/shared.hpp"
#include "nestflow/driver/load.hpp"

namespace nestflow::check {
namespace {

Warning located(Finding finding, const Rule& rule, const Review& review, const SourceMap& sources) {
  Warning warning{rule.name, review.procedure.name, sources.locate(finding.where), std::move(finding.name),
                  std::move(finding.message)};
  for (Finding::Note& note : finding.notes) {
    if (note.where.line != 0) note.elsewhere = sources.locate(note.where);
    if (note.elsewhere.file != nullptr) warning.notes.push_back({note.elsewhere, std::move(note.message)});
  }
  // The tests of one macro stand at one place.
  const auto said = [](const Warning::Note& note) {
    return std::tie(note.where.file, note.where.position, note.message);
  };
  warning.notes.erase(std::ranges::unique(warning.notes, {}, said).begin(), warning.notes.end());
  return warning;
}

void check_procedure(Review review, const Options& options, const SourceMap& sources,
                     std::vector<Warning>& warnings) {
  review.all = options.all;
  review.paths = find_unassigned(review.procedure, review.procedure.tree, callees_of(*review.program));
  if (review.blockage != nullptr) {
    // What lies behind a blocked send or receive never begins.
    const std::vector<bool>& cut_off = review.blockage->cut_off[review.index];
    for (Statement s = 0; s < cut_off.size(); ++s) {
      if (cut_off[s]) review.paths.reached[s] = false;
    }
  }
  for (const Rule& rule : options.rules) {
    rule.run(review);
    for (Finding& finding : review.findings)
      warnings.push_back(located(std::move(finding), rule, review, sources));
    review.findings.clear();
  }
}

}  // namespace

const std::vector<Rule>& builtin_rules() {
  static const std::vector<Rule> rules{
#define NESTFLOW_RULE(name) name##_rule(),
#include "check/rules.def"
#undef NESTFLOW_RULE
  };
  return rules;
}

std::vector<Rule> default_rules() {
  std::vector<Rule> rules;
  std::ranges::copy_if(builtin_rules(), std::back_inserter(rules), &Rule::by_default);
  return rules;
}

const CalleeSummaries& callees_of(const Program& program) {
  static const CalleeSummaries unknown;
  return program.callees == nullptr ? unknown : *program.callees;
}

std::string declared_name(const Effects& effects, Variable v) {
  return effects.name(v).substr(0, effects.name(v).find('.'));
}

std::string written_name(const Effects& effects, Variable v) {
  std::string name = effects.name(v);
  const std::size_t dot = name.find('.');
  if (dot != std::string::npos && name.find_first_of("0123456789", dot) == dot + 1)
    name.erase(dot, name.find('.', dot + 1) - dot);
  return name;
}

std::vector<Warning> check_program(const Program& program, const Options& options) {
  std::vector<Warning> warnings;
  const bool communicates = !program.channels.empty();
  const concurrent::Blockage blockage =
      communicates ? concurrent::find_blocked(program) : concurrent::Blockage{};
  const std::vector<concurrent::Race> races = concurrent::find_races(program);
  SourceMap sources = program.sources;
  if (sources.empty()) sources.add({.file = driver::locate(program, {}).file});
  const std::size_t own = program.procedures.size();
  for (std::size_t k = 0; k < own + program.included.size(); ++k) {
    check_procedure({.procedure = k < own ? program.procedures[k] : program.included[k - own],
                     .program = &program,
                     .index = k,
                     .blockage = communicates ? &blockage : nullptr,
                     .races = &races},
                    options, sources, warnings);
  }
  tidy(warnings, options);
  return warnings;
}

bool has_findings(Procedure procedure, const Program& program, const Options& options) {
  procedure.effects.seal();
  std::vector<Warning> warnings;
  check_procedure({.procedure = procedure, .program = &program, .index = program.procedures.size()}, options,
                  program.sources, warnings);
  return !warnings.empty();
}

void tidy(std::vector<Warning>& warnings, const Options& options) {
  std::vector<std::string_view> rules;
  for (const Rule& rule : builtin_rules()) rules.emplace_back(rule.name);
  for (const Rule& rule : options.rules) rules.emplace_back(rule.name);
  const auto key = [&](const Warning& warning) {
    return std::tuple(std::string_view(warning.where.file->name), warning.where.position,
                      std::ranges::find(rules, warning.rule), std::string_view(warning.name));
  };
  std::ranges::stable_sort(warnings, {}, key);
  warnings.erase(std::ranges::unique(warnings, {}, key).begin(), warnings.end());
  drop_suppressed(warnings, rules);
}

}  // namespace nestflow::check
