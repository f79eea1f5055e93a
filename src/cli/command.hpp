// Commands. Each is a file in commands/ that registers itself.
#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "nestflow/basics.hpp"

namespace nestflow::cli {

enum class Exit : unsigned char {
  done = 0,
  found = 1,   ///< a warning, a wrong answer or a run-time error
  failed = 2,  ///< bad input or usage, or no room for the work
};

/// One option or positional argument. A `bool` is a flag, a vector may be repeated, and what the target
/// holds beforehand is the default.
struct Option {
  using Target = std::variant<bool*, std::string*, std::uint64_t*, std::vector<std::string>*>;

  /// "--format", "-o,--output", or for a positional argument "FILE".
  std::string names;
  Target target;
  std::string help;
  std::string placeholder{};
  std::vector<std::string> known{};
  bool needed = false;
  bool commas = false;

  /// What stands for the value in the help, such as "LINE". The shell completes "FILE", "OUT" and "DIR".
  Option& value(std::string name) { return placeholder = std::move(name), *this; }
  /// Anything else is refused, with a suggestion.
  Option& choices(std::vector<std::string> names_known) { return known = std::move(names_known), *this; }
  Option& required() { return needed = true, *this; }
  /// For a vector: `a,b` is two values.
  Option& comma_separated() { return commas = true, *this; }

  bool positional() const { return !names.starts_with('-'); }
  bool repeatable() const { return std::holds_alternative<std::vector<std::string>*>(target); }
  /// The long one is last.
  std::vector<std::string> spellings() const;
};

/// What a command takes.
struct Arguments {
  std::deque<Option> options;
  /// Set it to receive all that follows `--`.
  std::vector<std::string>* compiler_flags = nullptr;

  template <class T>
  Option& add(std::string names, T& target, std::string help) {
    return options.emplace_back(Option{std::move(names), &target, std::move(help)});
  }
};

class Command {
 public:
  virtual ~Command() = default;
  /// Binds options to members, which are filled in before `run`.
  virtual void declare(Arguments& arguments) = 0;
  /// Throws `Error` on bad input, which ends the command with `Exit::failed`.
  virtual Exit run() = 0;
};

struct CommandInfo {
  std::string_view name;
  /// One line, with no full stop.
  std::string_view summary;
  /// Whole command lines, for the help and the manual page.
  std::vector<std::string_view> examples;
  std::unique_ptr<Command> (*make)() = nullptr;
};

/// Sorted by name.
const std::vector<CommandInfo>& commands();
void add_command(CommandInfo info);

/// `const RegisterCommand<Run> run_command{"run", "Run a program", {"nestflow run sort.nest"}};`
template <class C>
struct RegisterCommand {
  RegisterCommand(std::string_view name, std::string_view summary, std::vector<std::string_view> examples) {
    add_command({name, summary, std::move(examples),
                 []() -> std::unique_ptr<Command> { return std::make_unique<C>(); }});
  }
};

/// Runs a whole command line, reports what goes wrong, and returns the exit status.
int run_command_line(std::vector<std::string> words);

}  // namespace nestflow::cli
