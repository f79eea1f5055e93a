#include "check/selection.hpp"

#include <iterator>
#include <set>

#include "check/exclusions.hpp"
#include "check/generated.hpp"
#include "check/one_file.hpp"

namespace nestflow::check {

void gather(std::span<Job> jobs, const Options& options, Result& result) {
  Exclusions excluded(options.exclude, options.root);
  // Most files share their flags, so a note on them is given for the first.
  std::set<std::string> noted;
  std::set<std::string> unchecked;
  for (Job& job : jobs) {
    const std::string& file = job.compilation.file;
    if (job.is_c) follow_line_directives(job.result.warnings, job.compilation.directory, options.all);
    std::ranges::move(job.result.warnings, std::back_inserter(result.warnings));
    // An excluded file is read for the sake of its headers. If it cannot be, that is no error.
    if (excluded.contains(file)) continue;
    for (const std::string& note : *job.notes) {
      if (noted.insert(note).second) result.diagnostics.push_back({Severity::note, whole_file(file), note});
    }
    std::ranges::move(job.result.diagnostics, std::back_inserter(result.diagnostics));
    for (const std::string& name : job.result.unchecked) {
      if (unchecked.insert(name).second) result.unchecked.push_back(name);
    }
    result.skipped += job.result.skipped;
  }
  tidy(result.warnings, options);
  result.excluded = std::erase_if(
      result.warnings, [&](const Warning& warning) { return excluded.contains(warning.where.file->name); });
  result.in_baseline = options.baseline.drop_recorded(result.warnings, options.root);
}

}  // namespace nestflow::check
