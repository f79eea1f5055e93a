#include "optimize/rewrites/wording.hpp"

#include <algorithm>

#include "optimize/text/spelling.hpp"

namespace nestflow::optimize {

constexpr std::size_t most_facts = 4;

std::string quoted(const Editor& editor, Expression e) {
  constexpr std::size_t longest = 100;
  std::string text = spell(editor.context.program, editor.draft, e);
  if (const std::size_t cut = text.find(' ', longest); cut != std::string::npos)
    text.replace(cut, text.size(), " ...");
  return std::string("'").append(text).append("'");
}

std::string becomes(const Editor& editor, Action before, Action after) {
  const auto all = [&](Action action) {
    std::string text;
    for (const Expression e : written_expressions(editor.effects, action))
      text.append(text.empty() ? "" : ", ").append(quoted(editor, e));
    return text;
  };
  return all(before) + " becomes " + all(after);
}

std::string name_of(const Editor& editor, Statement s) {
  const std::string kind(editor.kind(s));
  if (kind == "assign") return "the assignment to " + editor.draft.name(editor.effect({s}).target);
  return kind == "store" || kind == "call" || kind == "block" ? "the " + kind : "the '" + kind + "'";
}

std::string known_equations(const Editor& editor, const Equations& equations,
                            std::span<const Variable> about) {
  std::string text;
  std::size_t told = 0;
  for (const Equation& equation : equations.list()) {
    const auto is_asked = [&](const auto& term) { return std::ranges::count(about, term.first) > 0; };
    if (told == most_facts || std::ranges::none_of(equation.terms, is_asked)) continue;
    text.append(told == 0 ? "" : " and ").append(to_string(equation, editor.effects));
    ++told;
  }
  return told == 0 ? "of arithmetic alone" : text;
}

void remove_because(Editor& editor, Statement s, const char* why) {
  editor.remark(s, [&] { return std::pair(name_of(editor, s) + " is removed", why); });
  editor.erase(s);
}

std::string known_values(const Editor& editor, Action action, const Known& known, bool with_ranges) {
  const auto terms = editor.effects.terms(editor.effects[action]);
  std::vector<Variable> told;
  std::string text;
  for (const Term& term : terms) {
    const Variable v = variable_of(term);
    if (term.op != Op::variable || told.size() == most_facts || std::ranges::count(told, v) > 0) continue;
    const Range range = known.ranges[v];
    std::string value;
    if (const Datum* const datum = known.constants[v].value()) {
      value = datum->channel ? editor.context.program.channels[static_cast<std::size_t>(datum->number)].name
                             : std::to_string(datum->number);
    } else if (range.low() == range.high()) {
      value = std::to_string(range.low());
    } else if (!with_ranges || range == Range::bottom()) {
      continue;
    } else if (range.high() == Range::bottom().high()) {
      value = "at least " + std::to_string(range.low());
    } else if (range.low() == Range::bottom().low()) {
      value = "at most " + std::to_string(range.high());
    } else {
      value = "in " + std::to_string(range.low()) + ".." + std::to_string(range.high());
    }
    text.append(told.empty() ? "" : " and ").append(editor.draft.name(v)).append(" is ").append(value);
    told.push_back(v);
  }
  if (!told.empty()) return text;
  return terms.size() == 1 ? "its test is constant" : "of arithmetic alone";
}

}  // namespace nestflow::optimize
