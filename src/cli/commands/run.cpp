#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cerrno>
#include <charconv>
#include <optional>
#include <system_error>

#include "cli/command.hpp"
#include "cli/input.hpp"
#include "cli/streams.hpp"
#include "driver/suggest.hpp"
#include "nestflow/nest/interpreter.hpp"
#include "nestflow/report/diagnostic.hpp"

namespace nestflow::cli {
namespace {

std::optional<std::int64_t> whole_integer(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  std::int64_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc{} || end != text.data() + text.size()) return std::nullopt;
  return number;
}

// The integers on standard input, fetched only as they are needed so that a program can be interactive.
class IntegerInput {
 public:
  std::optional<std::int64_t> next() {
    constexpr std::size_t longest = 64;
    word_.clear();
    for (int c = get(); c >= 0; c = get()) {
      if (std::isspace(c) == 0) {
        word_ += static_cast<char>(c);
        if (word_.size() < longest) continue;
        word_ += "...";
      }
      if (!word_.empty()) break;
    }
    constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
    if (word_.starts_with(byte_order_mark)) word_.erase(0, byte_order_mark.size());
    return whole_integer(word_);
  }

  // What `next` last looked at. Empty at the end of the input.
  const std::string& word() const { return word_; }

 private:
  int get() {
    while (next_ == end_) {
      standard_output().flush();
      const ssize_t got = ::read(STDIN_FILENO, buffer_.data(), buffer_.size());
      if (got == 0) return -1;
      if (got < 0 && errno == EINTR) continue;
      if (got < 0) throw Error("cannot read standard input: " + std::generic_category().message(errno));
      next_ = 0;
      end_ = static_cast<std::size_t>(got);
    }
    return buffer_[next_++];
  }

  std::array<unsigned char, 1 << 14> buffer_{};
  std::size_t next_ = 0;
  std::size_t end_ = 0;
  std::string word_;
};

class RunCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.add("FILE", file_, "A Nest program, or - for standard input").required();
    arguments.add("--set", settings_, "Start a variable of main at this value instead of 0").value("NAME=N");
    arguments.add("--max-steps", max_steps_, "Stop with an error after this many statements and loop tests")
        .value("N");
    arguments.add("--seed", options_.seed, "Choose how processes interleave").value("N");
    arguments.add("--stats", stats_, "Write the counts of operations and steps to standard error, as JSON");
  }

  Exit run() override {
    require_nest("run", file_);
    if (!max_steps_.empty()) options_.max_steps = step_limit();
    for (const std::string& setting : settings_) options_.variables.push_back(parse_setting(setting));
    const Program program = driver::load(file_);
    // With --stats, scripts read standard error as JSON.
    if (!stats_) warn_of_unused_settings(program);

    report::Output& out = standard_output();
    const bool watched = terminal_columns() != 0;
    options_.read = [&] { return input_.next(); };
    options_.write = [&](std::int64_t number) {
      out << number << '\n';
      if (watched) out.flush();
    };
    const nest::RunResult result = nest::run(program, options_);
    out.flush();
    if (result.fault) report_fault(program, *result.fault);
    if (stats_) {
      standard_error() << "{\"operations\": " << result.operations << ", \"steps\": " << result.steps
                       << "}\n";
    }
    return result.fault ? Exit::found : Exit::done;
  }

 private:
  std::uint64_t step_limit() const {
    const std::optional<std::int64_t> limit = whole_integer(max_steps_);
    if (!limit || *limit < 0) throw Error("--max-steps takes a count, not '" + max_steps_ + "'");
    return static_cast<std::uint64_t>(*limit);
  }

  static std::pair<std::string, std::int64_t> parse_setting(const std::string& setting) {
    const std::size_t sign = setting.find('=');
    if (sign != 0 && sign != std::string::npos) {
      if (const auto value = whole_integer(setting.substr(sign + 1)))
        return {setting.substr(0, sign), *value};
    }
    throw Error("--set takes a name and a 64-bit integer, as in x=3, not '" + setting + "'");
  }

  // No error, since the same settings must serve a program from which the optimizer took a variable.
  void warn_of_unused_settings(const Program& program) const {
    if (options_.variables.empty()) return;
    std::vector<std::string> names;
    if (const Procedure& last = program.procedures.back(); last.name == "main") {
      for (Variable v = 0; v < last.effects.variables(); ++v) names.push_back(last.effects.name(v));
    }
    for (const auto& [name, value] : options_.variables) {
      if (std::ranges::count(program.shared, name) > 0)
        throw Error("--set: '" + name + "' is shared, and so starts at 0");
      if (std::ranges::find(names, name) != names.end()) continue;
      write_diagnostic(
          standard_error(), program.file, nullptr, {}, Severity::warning,
          fmt::format("--set: main has no variable '{}'{}", name, driver::suggestion(name, names)));
    }
    standard_error().flush();
  }

  void report_fault(const Program& program, const nest::RunFault& fault) const {
    constexpr std::size_t most_waits = 20;
    const report::SourceLines lines(program.text);
    const auto say = [&](Position position, Severity severity, const std::string& message) {
      write_diagnostic(standard_error(), program.file, &lines, position, severity, message);
    };
    const bool bad_word = fault.cause == nest::RunFault::Cause::end_of_input && !input_.word().empty();
    say(fault.position, Severity::error,
        bad_word ? "the input '" + input_.word() + "' is not a 64-bit integer" : fault.message);
    for (std::size_t k = 1; k < std::min(fault.waits.size(), most_waits); ++k) {
      say(fault.waits[k].position, Severity::note, describe(program, fault.waits[k]));
    }
    if (fault.waits.size() > most_waits) {
      say({}, Severity::note, fmt::format("{} more waiting", fault.waits.size() - most_waits));
    }
  }

  std::string file_;
  std::vector<std::string> settings_;
  std::string max_steps_;
  bool stats_ = false;
  nest::RunOptions options_;
  IntegerInput input_;
};

const RegisterCommand<RunCommand> run_command{
    "run",
    "Run a Nest program on standard input and output",
    {"echo 3 1 2 | nestflow run program.nest",
     "nestflow run program.nest --set n=10 --max-steps 100000 --stats",
     "nestflow run processes.nest --seed 7"}};

}  // namespace
}  // namespace nestflow::cli
