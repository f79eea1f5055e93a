// No path of one process decides a fact about a shared variable, so the definitions that reach are named
// instead.
#include <algorithm>

#include "driver/explain/explainers.hpp"
#include "nestflow/concurrent/shared.hpp"

namespace nestflow::driver {

std::optional<Explanation> explain_shared(const Results& results, const Question& question) {
  const Program& program = results.program;
  const Procedure& procedure = program.procedures[question.procedure];
  const auto subject = [](std::string_view fact) { return fact.substr(0, fact.find_first_of("@=")); };
  const std::string name(subject(question.fact));
  const auto all = procedure.effects.shared();
  const auto shared =
      std::ranges::find(all, name, [&](Effects::Shared s) { return procedure.effects.name(s.variable); });
  if (shared == all.end()) return std::nullopt;
  const std::unique_ptr<Facts> facts = results.answers->facts(question.procedure);
  if (!facts->reached(question.point)) return explain_unreached(procedure, question);

  Explanation result{question.fact, question.point};
  for (const std::string_view fact : facts->list(question.point)) {
    if (fact != question.fact && !fact.starts_with(question.fact + ':') &&
        !fact.starts_with(question.fact + '='))
      continue;
    result.holds = true;
    result.fact = fact;
  }
  result.verdict = result.fact + (result.holds ? " holds" : " is not known to hold");
  if (results.analysis.direction == Direction::backward) {
    result.remarks.push_back(name + " is shared, so another process may read it at any time.");
    return result;
  }
  const concurrent::SharedDefinitions reaching = concurrent::find_shared_definitions(program);
  const FactSet* const here = reaching.procedures[question.procedure].at(question.point);
  if (here == nullptr) {
    result.remarks.emplace_back("No run comes to this point.");
    return result;
  }
  constexpr std::size_t most_listed = 8;
  std::size_t count = 0;
  std::string list;
  here->for_each([&](Fact fact) {
    const concurrent::SharedAccess& definition = reaching.definitions[fact];
    if (definition.variable != shared->number || ++count > most_listed) return;
    list += list.empty() ? "" : ", ";
    list += definition.process == none ? "its first value, 0"
                                       : to_string(definition.position) + " in '" +
                                             program.procedures[definition.process].name + "'";
  });
  if (count > most_listed) list += " and " + std::to_string(count - most_listed) + " more";
  result.remarks.push_back(name + " is shared. These definitions may be in force here: " + list + ".");
  result.remarks.emplace_back("Any other surely comes later, or another surely comes between.");
  return result;
}

}  // namespace nestflow::driver
