#include "cli/command.hpp"

#include <algorithm>
#include <csignal>
#include <new>

#include "cli/help.hpp"
#include "cli/parse.hpp"
#include "cli/streams.hpp"
#include "driver/suggest.hpp"
#include "nestflow/report/diagnostic.hpp"

namespace nestflow::cli {
namespace {

std::vector<CommandInfo>& command_table() {
  static std::vector<CommandInfo> table;
  return table;
}

const CommandInfo& command_named(const std::string& name) {
  std::vector<std::string> known;
  for (const CommandInfo& command : commands()) {
    if (command.name == name) return command;
    known.emplace_back(command.name);
  }
  if (name.starts_with('-')) {
    const std::string hint = driver::suggestion(name, std::vector<std::string>{"--help", "--version"});
    throw Error("unknown option '" + name + "'" + (hint.empty() ? "; the command comes first" : hint));
  }
  driver::throw_unknown("command", name, known);
}

bool asks_for_help(const std::string& word) { return word == "--help" || word == "-h"; }

Exit dispatch(std::vector<std::string> words) {
  if (words.empty()) {
    write_help(standard_error());
    return Exit::failed;
  }
  if (words[0] == "--version") {
    standard_output() << "nestflow " << version() << '\n';
    return Exit::done;
  }
  if (words[0] == "help" || asks_for_help(words[0])) {
    if (words.size() == 1) {
      write_help(standard_output());
      return Exit::done;
    }
    words = {words[1], "--help"};
  }

  const CommandInfo& info = command_named(words[0]);
  const std::unique_ptr<Command> command = info.make();
  Arguments arguments;
  command->declare(arguments);
  if (std::any_of(words.begin(), std::ranges::find(words, "--"), asks_for_help)) {
    write_help(standard_output(), info, arguments);
    return Exit::done;
  }
  words.erase(words.begin());
  parse(arguments, std::move(words));
  return command->run();
}

// Call it only while an exception is being handled.
void report_current_exception() {
  report::Output& out = standard_error();
  const auto say = [&](std::string_view message) {
    write_diagnostic(out, "nestflow", nullptr, {}, Severity::error, message);
  };
  try {
    throw;
  } catch (const InputError& error) {
    write_diagnostics(out, error.diagnostics);
  } catch (const std::bad_alloc&) {
    out << "nestflow: error: out of memory\n";
  } catch (const std::exception& error) {
    say(error.what());
  }
  out.flush();
}

}  // namespace

std::vector<std::string> Option::spellings() const {
  const std::size_t comma = names.find(',');
  if (comma == std::string::npos) return {names};
  return {names.substr(0, comma), names.substr(comma + 1)};
}

const std::vector<CommandInfo>& commands() { return command_table(); }

void add_command(CommandInfo info) {
  std::vector<CommandInfo>& table = command_table();
  const auto place = std::ranges::upper_bound(table, info.name, {}, &CommandInfo::name);
  table.insert(place, std::move(info));
}

int run_command_line(std::vector<std::string> words) {
  // A write past the limit on a file's size then fails, as one to a full disk does.
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    standard_error();  // Its buffer must exist before memory runs out.
    const Exit exit = dispatch(std::move(words));
    standard_output().flush();
    standard_error().flush();
    return static_cast<int>(exit);
  } catch (const ClosedPipe&) {
    return 128 + SIGPIPE;  // As if the signal had not been ignored.
  } catch (const std::exception&) {
    try {
      report_current_exception();
    } catch (const std::exception&) {
      return static_cast<int>(Exit::failed);  // There is nowhere left to say it.
    }
  }
  return static_cast<int>(Exit::failed);
}

}  // namespace nestflow::cli
