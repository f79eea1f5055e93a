#include "cli/help.hpp"

#include <algorithm>

namespace nestflow::cli {
namespace {

// Writes a term, and beside it a text that is wrapped at 80 columns.
void write_definition(report::Output& out, std::string_view term, std::size_t indent, std::string_view text) {
  constexpr std::size_t width = 80;
  styled(out << "  ", report::Style::bold, term);
  out.repeat(' ', indent - term.size() - 2);
  while (indent + text.size() > width) {
    const std::size_t space = text.rfind(' ', width - indent);
    if (space == std::string_view::npos) break;
    (out << text.substr(0, space) << '\n').repeat(' ', indent);
    text.remove_prefix(space + 1);
  }
  out << text << '\n';
}

std::string value_name(const Option& option) {
  if (option.positional() || std::holds_alternative<bool*>(option.target)) return "";
  return ' ' + (option.placeholder.empty() ? "VALUE" : option.placeholder);
}

}  // namespace

std::string_view version() { return NESTFLOW_VERSION; }

std::string synopsis(const CommandInfo& command, const Arguments& arguments) {
  std::string text(command.name);
  for (const Option& option : arguments.options) {
    if (!option.needed && !option.positional()) continue;
    const std::string word = option.spellings().back() + value_name(option) +
                             (option.positional() && option.repeatable() ? "..." : "");
    text += option.needed ? ' ' + word : " [" + word + ']';
  }
  return text + (arguments.compiler_flags == nullptr ? " [options]" : " [options] [-- compiler flags]");
}

std::string heading(const Option& option) {
  std::string text;
  for (const std::string& spelling : option.spellings()) text += (text.empty() ? "" : ", ") + spelling;
  return text + value_name(option);
}

std::string description(const Option& option) {
  auto* const* preset = std::get_if<std::string*>(&option.target);
  std::string text = option.help;
  for (const std::string& choice : option.known) {
    text += (&choice == option.known.data() ? ": " : ", ") + choice;
    if (preset != nullptr && **preset == choice) text += " (the default)";
  }
  return text;
}

void write_help(report::Output& out) {
  out << "nestflow: " << tagline << "\n\nUsage: nestflow COMMAND FILE [options]\n\nCommands:\n";
  for (const CommandInfo& command : commands()) write_definition(out, command.name, 13, command.summary);
  out << "\nOptions:\n";
  write_definition(out, "--help", 13, "Show this, or after a command, its options");
  write_definition(out, "--version", 13, "Show the version");
  out << "\nExamples:\n";
  for (const CommandInfo& command : commands()) {
    if (!command.examples.empty()) out << "  " << command.examples.front() << '\n';
  }
  out << "\nExit status:\n";
  write_definition(out, "", 2, exit_statuses);
}

void write_help(report::Output& out, const CommandInfo& command, const Arguments& arguments) {
  out << command.summary << ".\n\nUsage: nestflow " << synopsis(command, arguments) << "\n\n";
  std::size_t indent = 14;
  for (const Option& option : arguments.options) indent = std::max(indent, heading(option).size() + 4);
  for (const Option& option : arguments.options)
    write_definition(out, heading(option), indent, description(option));
  write_definition(out, "-h, --help", indent, "Show this");
  out << "\nExamples:\n";
  for (const std::string_view example : command.examples) out << "  " << example << '\n';
}

}  // namespace nestflow::cli
