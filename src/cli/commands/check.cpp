#include "nestflow/check/check.hpp"

#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <mutex>
#include <set>

#include "c/paths.hpp"
#include "cli/c_files.hpp"
#include "cli/parallel.hpp"
#include "cli/streams.hpp"
#include "nestflow/report/diagnostic.hpp"
#include "nestflow/report/warnings.hpp"
#include "report/escape.hpp"

namespace nestflow::cli {
namespace {

// One line on a terminal, which is gone at the end.
class CheckProgress {
 public:
  explicit CheckProgress(std::size_t total)
      : total_(total), shown_(total > 1 && isatty(STDERR_FILENO) != 0) {}

  void start(const std::string& file) {
    const std::lock_guard lock(mutex_);
    const std::string name = report::printable(std::filesystem::path(file).filename().string());
    show('[' + std::to_string(++started_) + '/' + std::to_string(total_) + "] " +
         name.substr(0, report::code_point_offset(name, 40)));
  }
  void show(std::string_view line) const {
    if (shown_) (standard_error() << "\r\033[K" << line).flush();
  }

 private:
  std::mutex mutex_;
  std::size_t started_ = 0;
  std::size_t total_;
  bool shown_;
};

// The nearest folder upwards that is a checkout, or else the current one.
std::filesystem::path checkout_root() {
  std::error_code ignored;
  for (auto folder = std::filesystem::current_path(); folder.has_relative_path();
       folder = folder.parent_path()) {
    if (std::filesystem::exists(folder / ".git", ignored)) return folder;
  }
  return std::filesystem::current_path();
}

std::string about_file(const std::string& file, Severity severity, const std::string& message) {
  report::StringOutput out(standard_error().coloured());
  write_diagnostic(out, file, nullptr, {}, severity, message);
  return out.take();
}

class Check final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.add("FILE", files_,
                  "Nest or C files, or - for Nest on standard input; with -p, all C files by default");
    arguments.add("--all", all_, "Report all that the rules define, also what is plainly meant");
    arguments.add("--format", format_, "How to write the warnings").choices({"text", "json", "sarif"});
    arguments.add("-p", build_, "Take the flags of C files from DIR/compile_commands.json").value("DIR");
    arguments
        .add("--root", root_, "The folder that SARIF paths start from; by default the enclosing checkout")
        .value("DIR");
    declare_jobs(arguments, threads_);
    arguments.compiler_flags = &flags_;
  }

  Exit run() override {
    std::error_code failed;
    const auto root = root_.empty() ? checkout_root() : std::filesystem::canonical(root_, failed);
    if (failed) throw Error("cannot find the folder '" + root_ + "'");
    plan();
    CheckProgress progress(jobs_.size());
    for_each_range({.items = jobs_.size(), .jobs = threads_}, [&](std::size_t first, std::size_t end) {
      for (Job& job : std::span(jobs_).subspan(first, end - first)) {
        progress.start(job.compilation.file);
        perform(job);
      }
    });
    progress.show("");

    std::vector<check::Warning> warnings;
    std::vector<std::string> unchecked;
    for (Job& job : jobs_) {
      standard_error() << job.messages;
      if (job.failed) unchecked.push_back(display_name(job.compilation.file));
      std::ranges::move(job.warnings, std::back_inserter(warnings));
    }
    standard_error().flush();
    if (jobs_.size() > 1) check::tidy(warnings);
    if (format_ == "text") report::write_text(standard_output(), warnings);
    if (format_ == "json") report::write_json(standard_output(), warnings);
    if (format_ == "sarif") report::write_sarif(standard_output(), warnings, root, unchecked);
    if (!unchecked.empty()) return Exit::failed;
    return warnings.empty() ? Exit::done : Exit::found;
  }

 private:
  struct Job {
    c::Compilation compilation;
    // The user named it, so it may not be skipped.
    bool named = true;
    bool failed = false;
    std::string messages{};
    std::vector<check::Warning> warnings{};
  };

  void plan() {
    if (files_.empty() && build_.empty()) throw Error("name the files to check, or a build folder with -p");
    std::vector<c::Compilation> recorded;
    std::filesystem::path database = build_;
    if (!build_.empty()) {
      if (database.extension() != ".json") database /= "compile_commands.json";
      std::error_code ignored;
      if (!std::filesystem::exists(database, ignored)) {
        throw Error("there is no '" + database.string() +
                    "'; CMake writes it with -DCMAKE_EXPORT_COMPILE_COMMANDS=ON");
      }
      recorded = c_front_end(database.string()).database(database.string());
    }
    files_.empty() ? plan_all(recorded, database.string()) : plan_named(recorded, database.string());
    for (Job& job : jobs_)
      job.compilation.flags.insert(job.compilation.flags.end(), flags_.begin(), flags_.end());
  }

  void plan_all(std::vector<c::Compilation>& recorded, const std::string& database) {
    for (c::Compilation& entry : recorded) {
      if (entry.file.ends_with(".c")) jobs_.push_back({std::move(entry), false});
    }
    if (jobs_.empty()) throw Error("'" + database + "' lists no C file; nestflow does not read C++");
    if (const std::size_t others = recorded.size() - jobs_.size(); others > 0) {
      standard_error() << about_file(database, Severity::note,
                                     "skipped " + std::to_string(others) +
                                         (others == 1 ? " file" : " files") + " in C++ or another language");
    }
  }

  void plan_named(const std::vector<c::Compilation>& recorded, const std::string& database) {
    std::multimap<std::string, const c::Compilation*> by_file;
    for (const c::Compilation& entry : recorded) by_file.emplace(entry.file, &entry);
    std::set<std::string> seen;
    for (const std::string& file : files_) {
      const std::string path = c::shown_path(file);
      if (!seen.insert(path).second) continue;
      const auto [first, end] = by_file.equal_range(path);
      for (auto entry = first; entry != end; ++entry) {
        jobs_.push_back({*entry->second});
        jobs_.back().compilation.file = file;
      }
      if (first != end) continue;
      jobs_.push_back({{file}});
      if (!database.empty() && file.ends_with(".c")) {
        jobs_.back().messages = about_file(file, Severity::note, "'" + database + "' has no flags for it");
      }
    }
  }

  void perform(Job& job) const {
    const std::string& file = job.compilation.file;
    try {
      job.warnings = language_of(file) == Language::c
                         ? check_c_file(job.compilation, all_)
                         : check::check_program(read_nest(read_bytes(file), display_name(file)), all_);
    } catch (const Failure& failure) {
      job.failed = true;
      job.messages += failure.what();
    } catch (const c::NotC& other) {
      job.failed = job.named;
      job.messages += about_file(file, job.named ? Severity::error : Severity::note,
                                 std::string("not checked: ") + other.what());
    }
  }

  std::vector<std::string> files_, flags_;
  std::string format_ = "text";
  std::string build_, root_;
  bool all_ = false;
  std::uint64_t threads_ = 0;
  std::vector<Job> jobs_;
};

const RegisterCommand<Check> check_command{
    "check",
    "Warn of uninitialized reads, dead stores, unreachable code and blocked processes",
    {"nestflow check -p build", "nestflow check --all main.c -- -Iinclude -DNDEBUG",
     "nestflow check --format sarif server.nest"}};

}  // namespace
}  // namespace nestflow::cli
