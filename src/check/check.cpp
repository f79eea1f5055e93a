#include "nestflow/check/check.hpp"

#include <algorithm>
#include <iterator>
#include <tuple>

#include "check/nest_source.hpp"
#include "check/one_file.hpp"
#include "check/rules.hpp"
#include "check/suppressions.hpp"
#include "driver/c_module.hpp"
#include "nestflow/concurrent/blocked.hpp"
#include "nestflow/concurrent/shared.hpp"
#include "nestflow/driver/load.hpp"

namespace nestflow::check {
namespace {

Warning located(Finding finding, const Rule& rule, Review& review) {
  Warning warning{rule.name, review.procedure.name, review.source.locate(finding.where),
                  std::move(finding.name), std::move(finding.message)};
  for (Finding::Note& note : finding.notes) {
    if (note.where.line != 0)
      warning.notes.push_back({review.source.locate(note.where), std::move(note.message)});
  }
  // The tests of one macro stand at one place.
  const auto said = [](const Warning::Note& note) {
    return std::tie(note.where.file, note.where.position, note.message);
  };
  warning.notes.erase(std::ranges::unique(warning.notes, {}, said).begin(), warning.notes.end());
  return warning;
}

void check_procedure(Review review, const Options& options, std::vector<Warning>& warnings) {
  review.all = options.all;
  review.paths = find_unassigned(review.procedure, review.source.second_return());
  if (review.blockage != nullptr) {
    // What lies behind a blocked send or receive never begins.
    const std::vector<bool>& cut_off = review.blockage->cut_off[review.index];
    for (Statement s = 0; s < cut_off.size(); ++s) {
      if (cut_off[s]) review.paths.reached[s] = false;
    }
  }
  for (const Rule& rule : options.rules) {
    rule.run(review);
    for (Finding& finding : review.findings) warnings.push_back(located(std::move(finding), rule, review));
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

std::vector<Warning> check_c_file(c::Compilation compilation, const Options& options) {
  std::vector<Warning> warnings;
  driver::with_c_file(std::move(compilation), [&](const c::FrontEnd& front_end, const c::Compilation& read) {
    front_end.each_function(read, [&](const Procedure& procedure, Source& source) {
      check_procedure({procedure, source}, options, warnings);
    });
  });
  tidy(warnings, options);
  return warnings;
}

std::vector<Warning> check_program(const Program& program, const Options& options,
                                   const std::vector<std::string>& compiler_flags) {
  std::vector<Warning> warnings;
  if (driver::language_of(program.file) == "C") {
    warnings = check_c_file({program.file, compiler_flags}, options);
    std::erase_if(warnings, [&](const Warning& warning) { return warning.where.file->name != program.file; });
    return warnings;
  }
  const bool communicates = !program.channels.empty();
  const concurrent::Blockage blockage =
      communicates ? concurrent::find_blocked(program) : concurrent::Blockage{};
  const std::vector<concurrent::Race> races = concurrent::find_races(program);
  const Location file = driver::locate(program, {});
  for (std::size_t k = 0; k < program.procedures.size(); ++k) {
    NestSource source(file.file, program.procedures[k]);
    check_procedure({.procedure = program.procedures[k],
                     .source = source,
                     .program = &program,
                     .index = k,
                     .blockage = communicates ? &blockage : nullptr,
                     .races = &races},
                    options, warnings);
  }
  tidy(warnings, options);
  return warnings;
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
