#include "nestflow/check/check.hpp"
#include <unistd.h>
#include <filesystem>
#include "cli/input.hpp"
#include "cli/streams.hpp"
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

class Check final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.add("FILE", files_.names,
                  "Nest or C files, or - for Nest on standard input; with -p, all C files by default");
    arguments.add("--all", options_.all, "Report all that the rules define, also what is plainly meant");
    arguments.add("--format", format_, "How to write the warnings").choices({"text", "json", "sarif"});
    arguments.add("-p", files_.database, "Take the flags of C files from DIR/compile_commands.json")
        .value("DIR");
    arguments
        .add("--root", root_, "The folder that SARIF paths start from; by default the enclosing checkout")
        .value("DIR");
    declare_jobs(arguments, options_.jobs);
    arguments.compiler_flags = &files_.compiler_flags;
  }

  Exit run() override {
    std::error_code failed;
    const auto root = root_.empty() ? checkout_root() : std::filesystem::canonical(root_, failed);
    if (failed) throw Error("cannot find the folder '" + root_ + "'");
    if (isatty(STDERR_FILENO) != 0) options_.on_file = show_progress;
    const check::Result result = check_files(files_, options_);
    if (options_.on_file && (files_.names.size() > 1 || !files_.database.empty()))
      standard_error() << "\r\033[K";

    write_diagnostics(standard_error(), result.diagnostics);
    standard_error().flush();
    if (format_ == "text") write_text(standard_output(), result.warnings);
    if (format_ == "json") write_json(standard_output(), result.warnings);
    if (format_ == "sarif") write_sarif(standard_output(), result, options_.rules, root);
    if (!result.unchecked.empty()) return Exit::failed;
    return result.warnings.empty() ? Exit::done : Exit::found;
  }

 private:
  check::Files files_;
  check::Options options_;
  std::string format_ = "text", root_;
};

const RegisterCommand<Check> check_command{
    "check",
    "Warn of uninitialized reads, dead stores, unreachable code and blocked processes",
    {"nestflow check -p build", "nestflow check --all main.c -- -Iinclude -DNDEBUG",
     "nestflow check --format sarif server.nest"}};

}  // namespace
}  // namespace nestflow::cli
