// Many files, each on a thread.
#include <algorithm>
#include <iterator>
#include <mutex>

#include "check/one_file.hpp"
#include "check/plan.hpp"
#include "check/selection.hpp"
#include "nestflow/driver/load.hpp"
#include "nestflow/support/parallel.hpp"

namespace nestflow::check {
namespace {

void perform(Job& job, const Options& options) {
  const std::string& file = job.compilation.file;
  Result& result = job.result;
  try {
    job.is_c = job.is_c || driver::language_of(file) == "C";
    result.warnings =
        job.is_c ? check_c_file(job.compilation, options) : check_program(driver::load(file), options);
  } catch (const InputError& error) {
    result.unchecked = {driver::display_name(file)};
    std::ranges::copy(error.diagnostics, std::back_inserter(result.diagnostics));
  } catch (const c::NotC& other) {
    if (job.named) result.unchecked = {file};
    result.skipped = job.named ? 0 : 1;
    result.diagnostics.push_back({job.named ? Severity::error : Severity::note, whole_file(file),
                                  std::string("not checked: ") + other.what()});
  }
}

}  // namespace

Result check_files(const Files& files, const Options& options) {
  Result result;
  std::vector<Job> jobs = plan(files, result);
  std::mutex progress;
  std::size_t begun = 0;
  parallel_for({.items = jobs.size(), .jobs = options.jobs}, [&](std::size_t first, std::size_t end) {
    for (Job& job : std::span(jobs).subspan(first, end - first)) {
      if (options.on_file) {
        const std::scoped_lock lock(progress);
        options.on_file(job.compilation.file, ++begun, jobs.size());
      }
      perform(job, options);
    }
  });
  gather(jobs, options, result);
  return result;
}

}  // namespace nestflow::check
