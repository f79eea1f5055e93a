#include <algorithm>

#include "driver/calls.hpp"
#include "driver/explain/explainers.hpp"
#include "driver/suggest.hpp"
#include "nestflow/driver/load.hpp"

namespace nestflow::driver {

Explanation explain(const Results& results, const Question& question) {
  const std::size_t index = question.procedure;
  const Point point = question.point;
  if (index == none || point.statement == none) throw Error("the question names no point");
  const Procedure& procedure =
      results.program.procedures[Selection{index, point.statement}.procedures(results.program).first];
  if (point.side == Side::test && !procedure.tree.has_test_point(point.statement))
    throw InputError(locate(results.program, position_of(procedure, point.statement)),
                     "only until and for loops have the side 'test'");
  Question plain = question;
  std::erase(plain.fact, ' ');
  const AnalysisInfo& analysis = results.analysis;
  const auto explainer = analysis.explain != nullptr ? analysis.explain
                         : analysis.confluence       ? explain_set
                                                     : explain_value;
  std::optional<Explanation> shared = explain_shared(results, plain);
  Explanation explanation = shared ? std::move(*shared) : explainer(results, plain);
  explanation.analysis = analysis.name;
  explanation.procedure = index;
  if (analysis.uses_summaries && results.request.summaries)
    remark_on_calls(*results.request.summaries, explanation);
  return explanation;
}

Explanation explain_unreached(const Procedure& procedure, const Question& question) {
  const Point point = question.point;
  const bool jump = point.side == Side::out && procedure.tree.kind(point.statement) == Kind::jump;
  return {.fact = question.fact,
          .point = point,
          .verdict = "there are no facts",
          .remarks = {jump ? "It jumps, so nothing comes out of its end."
                           : "The analysis finds no way from the start to this point."}};
}

Variable variable_named(const Procedure& procedure, const std::string& name) {
  std::vector<std::string> names;
  for (Variable v = 0; v < procedure.effects.variables(); ++v) {
    if (names.emplace_back(procedure.effects.name(v)) == name) return v;
  }
  throw_unknown("variable", name, names);
}

void throw_crosses_processes(const AnalysisInfo& analysis) {
  throw Error("explain follows paths within one process, and so does not take '" + analysis.name +
              "' on a file with channels or shared variables; try dominators, or graph --view events");
}

}  // namespace nestflow::driver
