// Many files, each on a thread. C files are all summarized before any is checked. A file's summaries depend
// on it alone, and its warnings on it and the summaries of the others, so neither depends on an order or on
// the cache.
#include <algorithm>
#include <iterator>
#include <map>
#include <mutex>
#include <optional>

#include "check/cache.hpp"
#include "check/plan.hpp"
#include "check/selection.hpp"
#include "driver/c_module.hpp"
#include "nestflow/driver/load.hpp"
#include "nestflow/support/parallel.hpp"

namespace nestflow::check {
namespace {

void attempt(Job& job, const std::function<void()>& step) {
  const std::string& file = job.compilation.file;
  Result& result = job.result;
  try {
    step();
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

// A damaged or foreign file is an error, since only whoever named it can make it again.
FileRecord summaries_in(const std::string& file, SourceTexts& texts) {
  std::optional<FileRecord> record = read_record(driver::read_bytes(file), NESTFLOW_VERSION, texts);
  if (!record)
    throw InputError(whole_file(file),
                     "these are not summaries that this version of nestflow wrote; write them again");
  return *std::move(record);
}

// The functions that files define for one another. A name whose definitions differ tells nothing.
class Exports {
 public:
  void add(std::span<const SharedSummary> summaries) {
    for (const SharedSummary& summary : summaries) {
      const auto [entry, is_new] = by_name_.emplace(summary->name, summary);
      if (!is_new && checksum(entry->second) != checksum(summary)) entry->second = nullptr;
    }
  }

  SharedSummary find(const std::string& name) const {
    const auto found = by_name_.find(name);
    return found == by_name_.end() ? nullptr : found->second;
  }

 private:
  std::map<std::string, SharedSummary> by_name_;
};

class Project {
 public:
  Project(const Files& files, const Options& options)
      : files_(files),
        options_(options),
        jobs_(plan(files, result_)),
        states_(jobs_.size()),
        cache_(files, options, texts_) {}

  Result check() {
    for (const std::string& file : files_.summaries) exports_.add(summaries_in(file, texts_).exports);
    for_each_job([&](Job& job, State& state) {
      if (!job.is_c) {
        job.result.warnings = check_program(driver::load(job.compilation.file), options_);
      } else if (state.record = cache_.load(job.compilation); !state.record) {
        summarize(job, state);
      }
    });
    for (const State& state : states_) {
      if (state.record) exports_.add(state.record->exports);
    }
    for_each_job([&](Job& job, State& state) {
      if (state.record) check(job, state);
    });
    gather(jobs_, options_, result_);
    return std::move(result_);
  }

  Result summarize(std::string& summaries) {
    for_each_job([&](Job& job, State& state) {
      if (!job.is_c) return;
      summarize(job, state);
      for (std::size_t name = 0; name < state.program->names.size(); ++name) {
        if (state.program->symbols[name].kind == Symbol::Kind::external &&
            !state.callees.by_name[name]->defined)
          state.record->imports.emplace_back(state.program->names[name], 0);
      }
      state.program.reset();
    });
    FileRecord all;
    for (const State& state : states_) {
      if (!state.record) continue;
      std::ranges::copy(state.record->exports, std::back_inserter(all.exports));
      std::ranges::copy(state.record->imports, std::back_inserter(all.imports));
    }
    summaries = write_record(all, NESTFLOW_VERSION);
    gather(jobs_, options_, result_);
    return std::move(result_);
  }

 private:
  // A C file between being summarized and being checked. It has no program if its record is the cache's.
  struct State {
    bool begun = false;
    std::optional<FileRecord> record{};
    std::optional<Program> program{};
    CalleeSummaries callees{};
    std::set<std::string> inputs{};
  };

  void for_each_job(const std::function<void(Job&, State&)>& step) {
    parallel_for({.items = jobs_.size(), .jobs = options_.jobs}, [&](std::size_t first, std::size_t end) {
      for (std::size_t k = first; k < end; ++k) {
        Job& job = jobs_[k];
        attempt(job, [&] {
          if (!std::exchange(states_[k].begun, true)) begin(job);
          step(job, states_[k]);
        });
      }
    });
  }

  void begin(Job& job) {
    if (options_.on_file) {
      const std::scoped_lock lock(mutex_);
      options_.on_file(job.compilation.file, ++begun_, jobs_.size());
    }
    job.is_c = job.is_c || driver::language_of(job.compilation.file) == "C";
  }

  void summarize(Job& job, State& state) {
    c::Compilation compilation = job.compilation;
    if (cache_.covers(compilation)) {
      state.inputs = {compilation.file};
      compilation.looked_at = [&](const std::string& path) { state.inputs.insert(path); };
    }
    state.callees = resolve_calls(state.program.emplace(driver::read_c(std::move(compilation))));
    state.record = {.exports = exports_of(*state.program, state.callees), .notes = *job.notes};
    const std::scoped_lock lock(mutex_);
    ++result_.read;
  }

  void check(Job& job, State& state) {
    const auto is_unchanged = [&](const Stamp& import) {
      return checksum(exports_.find(import.first)) == import.second;
    };
    if (!state.program && std::ranges::all_of(state.record->imports, is_unchanged)) {
      job.result.warnings = std::move(state.record->warnings);
      *job.notes = std::move(state.record->notes);
      return;
    }
    if (!state.program) summarize(job, state);
    Program program = *std::move(state.program);
    const bool cached = cache_.covers(job.compilation);
    import_calls(program, state.callees, [&](const std::string& name) {
      if (cached) state.record->imports.emplace_back(name, checksum(exports_.find(name)));
      return exports_.find(name);
    });
    finish_linking(program, std::move(state.callees));
    job.result.warnings = state.record->warnings = check_program(program, options_);
    if (cached) cache_.store(job.compilation, *std::move(state.record), state.inputs);
  }

  const Files& files_;
  const Options& options_;
  Result result_;
  std::vector<Job> jobs_;
  std::vector<State> states_;
  SourceTexts texts_;
  Cache cache_;
  Exports exports_;
  std::mutex mutex_;
  std::size_t begun_ = 0;
};

}  // namespace

Result check_files(const Files& files, const Options& options) { return Project(files, options).check(); }

Result summarize_files(const Files& files, const Options& options, std::string& summaries) {
  return Project(files, options).summarize(summaries);
}

std::vector<std::string> link_summaries(const std::vector<std::string>& files) {
  SourceTexts texts;
  Exports exports;
  std::vector<FileRecord> records;
  records.reserve(files.size());
  for (const std::string& file : files) exports.add(records.emplace_back(summaries_in(file, texts)).exports);
  std::vector<std::string> linked;
  linked.reserve(files.size());
  for (const FileRecord& record : records) {
    FileRecord callees;
    for (const Stamp& import : record.imports) {
      if (SharedSummary summary = exports.find(import.first)) callees.exports.push_back(std::move(summary));
    }
    linked.push_back(write_record(callees, NESTFLOW_VERSION));
  }
  return linked;
}

}  // namespace nestflow::check
