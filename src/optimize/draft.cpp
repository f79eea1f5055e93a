#include "optimize/draft.hpp"

#include <algorithm>
#include <utility>

namespace nestflow::optimize {

Draft::Draft(Procedure& rewritten, LoopProducts chosen)
    : procedure(rewritten),
      products(std::move(chosen)),
      first_temporary(rewritten.effects.variables()),
      origins(rewritten.effects.actions()) {
  const Tree& tree = written.tree = procedure.tree;
  written.statements = std::exchange(procedure.statements, {});
  written.labels = procedure.labels;
  for (Statement s = 1; s < tree.size(); ++s) {
    const bool names_label = tree.kind(s) == Kind::jump && tree.target(s) != procedure_exit;
    for (const Action action : {tree.action(s), tree.test(s), tree.step(s)}) {
      if (action != none)
        origins[action] = {.source = s, .first = action, .named_by = names_label ? s : none};
    }
  }
}

std::string_view Draft::kind(Kind structure, Action action) const {
  const Origin& origin = origins[action];
  if (origin.is_written()) return written.statements[origin.source].kind;
  if (structure != Kind::simple) return structure == Kind::choice ? "if" : "block";
  const Effect& effect = procedure.effects[action];
  if (effect.target != none) return "assign";
  return effect.value != none ? "call" : "skip";
}

const std::string& Draft::name(Variable variable) const {
  const bool named = variable >= first_temporary && !temporaries.empty();
  return named ? temporaries[variable - first_temporary] : procedure.effects.name(variable);
}

void Draft::name_temporaries(const Source& source) {
  temporaries.resize(procedure.effects.variables() - first_temporary);
  std::uint32_t number = 0;
  const auto give_name = [&](std::string& name) {
    while (name.empty() || source.has_temporary_name(name))
      name = std::string("t") += std::to_string(++number);
  };
  for (Statement s = 0; s < procedure.tree.size(); ++s) {
    const Variable target = procedure.effects[procedure.tree.action(s)].target;
    if (target != none && target >= first_temporary) give_name(temporaries[target - first_temporary]);
  }
  // Only remarks name those that a later rewrite took away again.
  std::ranges::for_each(temporaries, give_name);
  for (Remark& remark : remarks) {
    for (std::string* text : {&remark.what, &remark.why}) {
      for (std::size_t at = text->find('$'); at != std::string::npos; at = text->find('$', at)) {
        std::size_t digits = 0;
        const auto temporary = static_cast<Variable>(std::stoul(text->substr(at + 1), &digits));
        text->replace(at, digits + 1, name(temporary));
      }
    }
  }
}

}  // namespace nestflow::optimize
