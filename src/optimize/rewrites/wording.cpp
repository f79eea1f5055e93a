#include "optimize/rewrites/wording.hpp"

#include <algorithm>

#include "optimize/text/spelling.hpp"

namespace nestflow::optimize {

std::string quoted_terms(const Body& body, TermSpan terms) {
  constexpr std::size_t longest = 100;
  std::string text = "'";
  for (const TermSpan expression : written_expressions(terms)) {
    text.append(text.size() > 1 ? "', '" : "").append(spell(expression, body));
  }
  if (const std::size_t cut = text.find(' ', longest); cut != std::string::npos) {
    text.resize(cut);
    text += " ...";
  }
  return text + "'";
}

std::string becomes(const Body& body, TermSpan before, TermSpan after) {
  return quoted_terms(body, before) + " becomes " + quoted_terms(body, after);
}

std::string name_of(const Body& body, Id id) {
  const Node& node = body[id];
  if (node.form == Form::assign) return "the assignment to " + body.name(body.effect({id}).target);
  if (node.form == Form::store) return "the store";
  if (node.form == Form::call) return "the call";
  return "the '" + std::string(body.written().statements[node.source].kind) + "'";
}

std::string made_at(const Body& body, Id id) {
  return "since line " + std::to_string(body.written().statements[body[id].source].start.line);
}

std::string known_values(const Body& body, TermSpan terms, const Values& values, bool with_ranges) {
  constexpr std::size_t most = 4;
  std::vector<Variable> told;
  std::string text;
  for (const Term& term : terms) {
    const Variable v = variable_of(term);
    if (term.op != Op::variable || told.size() == most || std::ranges::count(told, v) > 0) continue;
    const Range range = values.ranges[v];
    std::string value;
    if (const Datum* const datum = values.constants[v].value()) {
      value = datum->channel ? body.program().channels[static_cast<std::size_t>(datum->number)].name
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
    text.append(told.empty() ? "" : " and ").append(body.name(v)).append(" is ").append(value);
    told.push_back(v);
  }
  if (!told.empty()) return text;
  return terms.size() == 1 ? "its test is constant" : "of arithmetic alone";
}

}  // namespace nestflow::optimize
