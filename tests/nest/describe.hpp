// What the reader makes of a text, in forms that are easy to compare.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "nestflow/nest/reader.hpp"

namespace nestflow::testing {

inline std::string place(Position position) {
  return std::to_string(position.line) + ":" + std::to_string(position.column);
}

// An action's terms in postorder; hidden ones are marked with `~`.
inline std::string postfix(const Program& program, const Procedure& procedure, Action action) {
  constexpr const char* signs[] = {"",  "",  "",   "neg", "not", "+", "-",  "*",   "/",
                                   "%", "=", "<>", "<",   "<=",  ">", ">=", "and", "or"};
  std::string text;
  for (const Term& term : procedure.effects.terms(procedure.effects[action])) {
    const auto index = static_cast<std::uint32_t>(term.value);
    text += text.empty() ? "" : " ";
    text += term.hidden ? "~" : "";
    switch (term.op) {
      case Op::integer: text += std::to_string(term.value); break;
      case Op::variable: text += procedure.effects.name(index); break;
      case Op::channel: text += "@" + program.channels[index].name; break;
      case Op::cell: text += program.names[index] + "[]"; break;
      case Op::call: text += program.names[index] + "()"; break;
      default: text += signs[static_cast<int>(term.op)];
    }
  }
  return text;
}

// A line for each statement: labels, kind, extent and terms.
inline std::string outline(std::string_view bytes) {
  const Program program = nest::read(bytes, "test.nest");
  std::string text;
  for (const Procedure& procedure : program.procedures) {
    for (Statement s = 1; s < procedure.tree.size(); ++s) {
      const StatementSource& source = procedure.statements[s];
      for (const std::string& label : procedure.labels_of(s)) text += label + ": ";
      text += std::string(source.kind) + " " + place(source.start) + "-" + place(source.end) + " " +
              postfix(program, procedure, procedure.tree.action(s)) + "\n";
    }
  }
  return text;
}

inline std::vector<nest::Diagnostic> faults_of(std::string_view bytes) {
  try {
    nest::read(bytes, "test.nest");
  } catch (const nest::ReadError& error) {
    return {error.diagnostics().begin(), error.diagnostics().end()};
  }
  return {};
}

// "1:3 message (hint) [note's position]" for each fault, joined by " | ".
inline std::string complaints(std::string_view bytes) {
  std::string text;
  for (const nest::Diagnostic& fault : faults_of(bytes)) {
    text += (text.empty() ? "" : " | ") + place(fault.position) + " " + fault.message;
    if (!fault.hint.empty()) text += " (" + fault.hint + ")";
    if (!fault.note.empty()) text += " [" + place(fault.note_position) + "]";
  }
  return text;
}

}  // namespace nestflow::testing
