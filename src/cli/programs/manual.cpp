// Writes the manual page and the shells' completion from what the commands declare.
#include <cstdio>
#include <memory>
#include <string>

#include "cli/help.hpp"
#include "cli/streams.hpp"

namespace nestflow::cli {
namespace {

using report::Output;

template <class Visit>
void for_each_command(Visit visit) {
  for (const CommandInfo& info : commands()) {
    const std::unique_ptr<Command> command = info.make();
    Arguments arguments;
    command->declare(arguments);
    visit(info, arguments);
  }
}

// Puts a backslash before each of `special`.
std::string escaped(std::string_view text, std::string_view special) {
  std::string result;
  for (const char c : text) {
    if (special.find(c) != std::string_view::npos) result += '\\';
    result += c;
  }
  return result;
}

std::string roff(std::string_view text) { return "\\&" + escaped(text, "-\\"); }

std::string joined(const std::vector<std::string>& words, char separator) {
  std::string text;
  for (const std::string& word : words) text += text.empty() ? word : separator + word;
  return text;
}

bool takes_value(const Option& option) {
  return !option.positional() && !std::holds_alternative<bool*>(option.target);
}
bool takes_file(const Option& option) {
  return option.placeholder == "FILE" || option.placeholder.starts_with("OUT");
}
bool takes_folder(const Option& option) { return option.placeholder.ends_with("DIR"); }

void write_manual(Output& out) {
  out << ".TH NESTFLOW 1 \"\" \"nestflow " << version() << "\" \"User Commands\"\n.nh\n.ad l\n"
      << ".SH NAME\nnestflow \\- " << tagline << "\n.SH SYNOPSIS\n";
  for_each_command([&](const CommandInfo& info, const Arguments& arguments) {
    out << ".B nestflow\n" << roff(synopsis(info, arguments)) << "\n.br\n";
  });
  out << ".B nestflow\n" << roff("--help | --version") << "\n.SH COMMANDS\n";
  for_each_command([&](const CommandInfo& info, const Arguments& arguments) {
    out << ".SS " << info.name << '\n' << roff(info.summary) << ".\n";
    for (const Option& option : arguments.options) {
      out << ".TP\n\\fB" << roff(heading(option)) << "\\fR\n" << roff(description(option)) << '\n';
    }
    out << ".PP\n.EX\n";
    for (const std::string_view example : info.examples) out << roff(example) << '\n';
    out << ".EE\n";
  });
  out << ".SH EXIT STATUS\n"
      << roff(exit_statuses) << "\n.SH ENVIRONMENT\n.TP\n.B NO_COLOR\nIf set, a terminal gets no colour.\n"
      << ".SH FILES\n.TP\n.I /usr/share/doc/nestflow\nThe manual.\n"
      << ".TP\n.I /usr/share/nestflow\nSample programs, and JSON Schemas of the reports.\n";
}

void write_bash(Output& out) {
  out << "# bash completion for nestflow\n_nestflow() {\n"
      << "  local word=${COMP_WORDS[COMP_CWORD]} option=${COMP_WORDS[COMP_CWORD-1]} words\n"
      << "  [[ $word == = ]] && word=\n"
      << "  [[ $option == = ]] && option=${COMP_WORDS[COMP_CWORD-2]}\n"
      << "  case $COMP_CWORD:${COMP_WORDS[1]}:$option in\n    1:* | 2:help:*) words='--help --version";
  for (const CommandInfo& info : commands()) out << ' ' << info.name;
  out << "' ;;\n";
  for_each_command([&](const CommandInfo& info, const Arguments& arguments) {
    std::vector<std::string> names{"--help"};
    for (const Option& option : arguments.options) {
      if (option.positional()) continue;
      names.push_back(option.spellings().back());
      if (!takes_value(option)) continue;
      for (const std::string& spelling : option.spellings()) {
        out << "    *:" << info.name << ':' << spelling << ") ";
        if (takes_file(option) || takes_folder(option)) {
          out << "return ;;\n";
        } else {
          out << "compopt +o default 2>/dev/null; words='" << joined(option.known, ' ') << "' ;;\n";
        }
      }
    }
    out << "    *:" << info.name << ":*) [[ $word == -* ]] && words='" << joined(names, ' ') << "' ;;\n";
  });
  out << "  esac\n  mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n}\n"
      << "complete -o default -F _nestflow nestflow\n";
}

void write_zsh(Output& out) {
  const auto quoted = [](std::string_view text) { return escaped(text, "[]:\"$`"); };
  out << "#compdef nestflow\nif (( CURRENT == 2 )); then\n  local -a names=(\n";
  for (const CommandInfo& info : commands())
    out << "    \"" << info.name << ':' << quoted(info.summary) << "\"\n";
  out << "  )\n  _describe command names\n  return\nfi\nshift words\n(( CURRENT-- ))\ncase $words[1] in\n";
  for_each_command([&](const CommandInfo& info, const Arguments& arguments) {
    out << "  " << info.name << ") _arguments -S '*:file:_files'";
    for (const Option& option : arguments.options) {
      if (option.positional()) continue;
      for (const std::string& spelling : option.spellings()) {
        out << " \\\n    \"" << (option.repeatable() ? "*" : "") << spelling << '[' << quoted(option.help)
            << ']';
        if (takes_value(option)) {
          out << ":value:"
              << (takes_file(option)     ? "_files"
                  : takes_folder(option) ? "_files -/"
                                         : '(' + joined(option.known, ' ') + ')');
        }
        out << '"';
      }
    }
    out << " ;;\n";
  });
  out << "esac\n";
}

}  // namespace
}  // namespace nestflow::cli

int main() {
  using namespace nestflow::cli;
  try {
    write_file("nestflow.1", write_manual);
    write_file("nestflow.bash", write_bash);
    write_file("nestflow.zsh", write_zsh);
    return 0;
  } catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
  }
}
