#include "nestflow/check/check.hpp"
#include <unistd.h>
#include <filesystem>
#include <sstream>
#include "cli/input.hpp"
#include "cli/streams.hpp"
#include "nestflow/check/settings.hpp"
#include "nestflow/report/diagnostic.hpp"
#include "nestflow/report/warnings.hpp"
#include "report/escape.hpp"

namespace nestflow::cli {
namespace {

// One line on a terminal, which is gone at the end.
void show_progress(const std::string& file, std::size_t number, std::size_t total) {
  const std::string name = report::printable(std::filesystem::path(file).filename().string());
  if (total > 1)
    (standard_error() << "\r\033[K[" << number << '/' << total << "] "
                      << name.substr(0, code_point_offset(name, 40)))
        .flush();
}

// The nearest folder upwards that is a checkout, or else the current one.
std::filesystem::path checkout_root() {
  std::error_code ignored;
  for (auto folder = std::filesystem::current_path(); folder.has_relative_path();
       folder = folder.parent_path()) {
    if (std::filesystem::exists(folder / ".git", ignored)) return folder;
  }
  return std::filesystem::current_path();
}

std::vector<std::string> rule_names() {
  std::vector<std::string> names;
  for (const check::Rule& rule : check::builtin_rules()) names.push_back(rule.name);
  return names;
}

// A forgotten value makes a source the value of --write-baseline or --write-summaries.
void refuse_to_replace_other_file(const std::string& path, std::string_view heading,
                                  const std::string& kind) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored) || path.starts_with("/dev/")) return;
  const std::string old = driver::read_bytes(path);
  if (!old.empty() && old.find(heading) == std::string::npos) {
    throw Error("'" + path + "' is no " + kind + ", and is not replaced by one");
  }
}

// A file that stays the same keeps its time, so that the job which reads it does not run again.
void link_listed_summaries(const std::string& list) {
  std::vector<std::string> files;
  std::istringstream lines(driver::read_bytes(list));
  for (std::string line; std::getline(lines, line);) {
    if (!line.empty()) files.push_back(line);
  }
  const std::vector<std::string> linked = check::link_summaries(files);
  for (std::size_t k = 0; k < files.size(); ++k) {
    const std::string path = files[k] + ".callees";
    if (std::filesystem::exists(path) && driver::read_bytes(path) == linked[k]) continue;
    write_file(path, [&](report::Output& out) { out << linked[k]; });
  }
}

class Check final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.add("FILE", files_.names,
                  "Nest or C files, or - for Nest on standard input; with -p, all C files by default");
    arguments.add("--all", options_.all, "Report all that the rules define, also what is plainly meant");
    arguments.add("--format", format_, "How to write the warnings").choices({"text", "json", "sarif"});
    arguments.add("-p", files_.database, "Take the flags of C files from DIR/compile_commands.json")
        .value("DIR");
    arguments.add("--rules", rules_, "Run just these rules")
        .value("RULE")
        .comma_separated()
        .choices(rule_names());
    arguments.add("--exclude", options_.exclude, "Drop the warnings in files that match").value("GLOB");
    arguments.add("--baseline", baseline_, "Drop the warnings that this file records").value("FILE");
    arguments.add("--write-baseline", new_baseline_, "Record the warnings in this file, and report none")
        .value("OUT");
    arguments.add("--settings", settings_, "Read this file instead of .nestflow.conf in the project's root")
        .value("FILE");
    arguments.add("--root", root_, "The project's root, where paths start; by default the enclosing checkout")
        .value("DIR");
    arguments
        .add("--query-driver", files_.query_drivers,
             "Run the database's compilers that match, to ask for their target and headers")
        .value("GLOB")
        .comma_separated();
    arguments
        .add("--cache", files_.cache, "Keep results in this folder, and read only the C files that changed")
        .value("DIR");
    arguments
        .add("--write-summaries", new_summaries_,
             "Write the summaries of the C files' functions, and check nothing")
        .value("OUT");
    arguments
        .add("--link-summaries", summary_list_,
             "Write S.callees for each file of summaries S that this file lists")
        .value("FILE");
    arguments.add("--summaries", files_.summaries, "Take other files' functions from these summaries")
        .value("FILE");
    arguments.add("--stats", stats_, "Write how many C files were read to standard error, as JSON");
    declare_jobs(arguments, options_.jobs);
    arguments.compiler_flags = &files_.compiler_flags;
  }

  Exit run() override {
    if (!summary_list_.empty()) {
      link_listed_summaries(summary_list_);
      return Exit::done;
    }
    configure();
    if (!new_summaries_.empty()) return summarize();
    const bool on_terminal = isatty(STDERR_FILENO) != 0;
    if (on_terminal) options_.on_file = show_progress;
    check::Result result = check_files(files_, options_);
    if (on_terminal && (files_.names.size() > 1 || !files_.database.empty())) standard_error() << "\r\033[K";
    write_diagnostics(standard_error(), result.diagnostics);
    if (!new_baseline_.empty()) record(result);
    if (stats_) standard_error() << R"({"files_read": )" << result.read << "}\n";
    standard_error().flush();

    if (new_baseline_ != "-") write_warnings(result);
    if (on_terminal) {
      write_counts(standard_error(), result);
      const std::size_t recorded = options_.baseline.size();
      if (files_.names.empty() && result.unchecked.empty() && recorded > result.in_baseline) {
        standard_error() << recorded - result.in_baseline << " of the baseline's lines matched nothing\n";
      }
    }
    if (!result.unchecked.empty()) return Exit::failed;
    return result.warnings.empty() ? Exit::done : Exit::found;
  }

 private:
  void configure() {
    std::error_code failed;
    options_.root = root_.empty() ? check::project_root() : std::filesystem::canonical(root_, failed);
    if (failed) throw Error("cannot find the folder '" + root_ + "'");
    const auto standard =
        (options_.root / check::settings_file_name).lexically_proximate(std::filesystem::current_path());
    if (settings_.empty() && exists(standard, failed)) settings_ = standard;
    check::Settings settings = settings_.empty() ? check::Settings() : check::read_settings(settings_);
    if (!rules_.empty()) settings.rules = check::rules_named(rules_);
    if (!baseline_.empty()) settings.baseline = baseline_;
    if (!new_baseline_.empty()) {
      refuse_to_replace_other_file(new_baseline_, "nestflow baseline", "baseline");
      settings.baseline.clear();
    }
    settings.apply_to(options_);
  }

  Exit summarize() const {
    refuse_to_replace_other_file(new_summaries_, "nestflow summaries", "file of summaries");
    std::string summaries;
    const check::Result result = summarize_files(files_, options_, summaries);
    report::write_diagnostics(standard_error(), result.diagnostics);
    if (!result.unchecked.empty()) return Exit::failed;
    write_file(new_summaries_, [&](report::Output& out) { out << summaries; });
    return Exit::done;
  }

  void record(check::Result& result) const {
    Diagnostic outcome{Severity::error, whole_file(new_baseline_),
                       "not written, since some files could not be checked; mend them, or --exclude them"};
    if (result.unchecked.empty()) {
      const check::Baseline baseline(result.warnings, options_.root);
      write_file(new_baseline_, [&](report::Output& out) { out << baseline.text(); });
      result.in_baseline = baseline.size();
      result.warnings.clear();
      outcome.severity = Severity::note;
      outcome.message =
          "recorded " + std::to_string(baseline.size()) + (baseline.size() == 1 ? " warning" : " warnings");
    }
    report::write_diagnostics(standard_error(), {&outcome, 1});
  }

  void write_warnings(const check::Result& result) const {
    if (format_ == "text") report::write_text(standard_output(), result.warnings);
    if (format_ == "json") report::write_json(standard_output(), result.warnings);
    if (format_ == "sarif") {
      // Code scanning wants paths from the repository's root, also for a project that is only a part of it.
      write_sarif(standard_output(), result, options_.rules, root_.empty() ? checkout_root() : options_.root);
      const std::string excess = report::sarif_excess(result);
      if (!excess.empty()) standard_error() << "nestflow: warning: " << excess << '\n';
    }
    standard_output().flush();
  }

  check::Files files_;
  check::Options options_;
  std::vector<std::string> rules_;
  std::string format_ = "text", root_, settings_, baseline_, new_baseline_, new_summaries_, summary_list_;
  bool stats_ = false;
};

const RegisterCommand<Check> check_command{
    "check",
    "Warn of uninitialized reads, dead stores, unreachable code and blocked processes",
    {"nestflow check -p build", "nestflow check -p build --exclude vendor --write-baseline nestflow.baseline",
     "nestflow check --all main.c -- -Iinclude -DNDEBUG", "nestflow check --format sarif server.nest"}};

}  // namespace
}  // namespace nestflow::cli
