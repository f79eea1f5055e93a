// Many files, each on a thread. C files are summarized in rounds before any is checked: first each alone, and
// then with the others' summaries from the round before. So no result depends on an order or on the cache.
#include <algorithm>
#include <iterator>
#include <mutex>
#include <optional>

#include "check/cache.hpp"
#include "check/exports.hpp"
#include "check/one_file.hpp"
#include "check/plan.hpp"
#include "check/selection.hpp"
#include "driver/c_module.hpp"
#include "nestflow/driver/load.hpp"
#include "nestflow/support/parallel.hpp"

namespace nestflow::check {
namespace {

// Each round after the first carries summaries through one more file of wrappers. NestflowCheck.cmake runs as
// many.
constexpr std::size_t summary_rounds = 3;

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

bool cites(const std::vector<Warning>& warnings, const FunctionSummary& callee) {
  const auto is_at = [](const Warning::Note& note, const Location& place) {
    return place.file != nullptr && note.where.position == place.position;
  };
  for (const Warning& warning : warnings) {
    for (const Warning::Note& note : warning.notes) {
      for (const PointerUse& use : callee.parameters) {
        if (is_at(note, use.read_at) || is_at(note, use.skipped_at)) return true;
      }
    }
  }
  return false;
}

class Project {
 public:
  Project(const Files& files, const Options& options)
      : options_(options),
        jobs_(plan(files, result_)),
        states_(jobs_.size()),
        cache_(files, options, texts_) {
    for (const std::string& file : files.summaries)
      given_.add(read_summaries(file, texts_).rounds[0].exports);
  }

  Result check() {
    for_each_job([&](Job& job, State& state) {
      if (!job.is_c) {
        job.result.warnings = check_program(driver::load(job.compilation.file), options_);
      } else if (state.record = cache_.load(job.compilation); !state.record) {
        read(job, state);
      }
    });
    summarize_together();
    gather_exports(summary_rounds - 1);
    for_each_job([&](Job& job, State& state) {
      if (state.record) check(job, state);
    });
    gather(jobs_, options_, result_);
    return std::move(result_);
  }

  Result summarize(std::string& summaries) {
    for_each_job([&](Job& job, State& state) {
      if (job.is_c) read(job, state);
    });
    summarize_together();
    std::vector<std::string> imports;
    std::vector<SharedSummary> exports;
    for (const State& state : states_) {
      if (!state.record) continue;
      std::ranges::copy(state.record->imports, std::back_inserter(imports));
      std::ranges::copy(state.record->rounds[summary_rounds - 1].exports, std::back_inserter(exports));
    }
    summaries = write_summaries(std::move(imports), std::move(exports));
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

  // The first round. A file that cannot be read has no record.
  void read(Job& job, State& state) {
    std::optional<FileRecord> kept = std::exchange(state.record, std::nullopt);
    c::Compilation compilation = job.compilation;
    if (cache_.covers(compilation)) {
      state.inputs = {compilation.file};
      compilation.looked_at = [&](const std::string& path) { state.inputs.insert(path); };
    }
    Program& program = state.program.emplace(driver::read_c(std::move(compilation)));
    state.callees = resolve_calls(program);
    // All programs are in memory together, and headers may give each thousands of functions that it never
    // calls.
    program.callees = std::make_shared<const CalleeSummaries>(state.callees);
    drop_unused(program, state.callees,
                [&](const Procedure& unused) { return has_findings(unused, program, options_); });
    program.callees = nullptr;
    state.record = {.imports = imports_of(program), .notes = *job.notes};
    if (kept) state.record->rounds = std::move(kept->rounds);
    state.record->rounds.resize(summary_rounds + 1);
    state.record->rounds[0].exports = exports_of(program, state.callees);
    const std::scoped_lock lock(mutex_);
    ++result_.read;
  }

  void gather_exports(std::size_t round) {
    exports_ = given_;
    for (const State& state : states_) {
      if (state.record) exports_.add(state.record->rounds[round].exports);
    }
  }

  bool is_cached(const State& state, std::size_t round) const {
    return !state.program && state.record->rounds[round].imported == exports_.stamp(state.record->imports);
  }

  void import(Job& job, State& state, std::size_t round) {
    if (!state.program) read(job, state);
    import_calls(*state.program, state.callees, [&](const std::string& name) { return exports_.find(name); });
    state.record->rounds[round].imported = exports_.stamp(state.record->imports);
  }

  void summarize_together() {
    for (std::size_t round = 1; round < summary_rounds; ++round) {
      gather_exports(round - 1);
      for_each_job([&](Job& job, State& state) {
        if (!state.record || is_cached(state, round)) return;
        import(job, state, round);
        state.record->rounds[round].exports = exports_of(*state.program, state.callees);
      });
    }
  }

  void check(Job& job, State& state) {
    const auto is_unchanged = [&](const Stamp& cited) {
      return checksum(exports_.find(cited.first)) == cited.second;
    };
    if (is_cached(state, summary_rounds) && std::ranges::all_of(state.record->cited, is_unchanged)) {
      job.result.warnings = std::move(state.record->warnings);
      *job.notes = std::move(state.record->notes);
      return;
    }
    import(job, state, summary_rounds);
    Program program = *std::move(state.program);
    finish_linking(program, std::move(state.callees));
    job.result.warnings = check_program(program, options_);
    if (!cache_.covers(job.compilation)) return;
    FileRecord& record = *state.record;
    record.warnings = job.result.warnings;
    for (const std::string& name : record.imports) {
      const SharedSummary callee = exports_.find(name);
      if (callee != nullptr && cites(record.warnings, *callee))
        record.cited.emplace_back(name, checksum(callee));
    }
    cache_.store(job.compilation, std::move(record), state.inputs);
  }

  const Options& options_;
  Result result_;
  std::vector<Job> jobs_;
  std::vector<State> states_;
  SourceTexts texts_;
  Cache cache_;
  Exports given_;
  Exports exports_;  // those and the files' own, from the last round
  std::mutex mutex_;
  std::size_t begun_ = 0;
};

}  // namespace

Result check_files(const Files& files, const Options& options) { return Project(files, options).check(); }

Result summarize_files(const Files& files, const Options& options, std::string& summaries) {
  return Project(files, options).summarize(summaries);
}

}  // namespace nestflow::check
