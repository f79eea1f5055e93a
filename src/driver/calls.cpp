#include "driver/calls.hpp"

#include <algorithm>

#include "nestflow/analyses/procedure_summary.hpp"
#include "nestflow/driver/load.hpp"

namespace nestflow::driver {

void provide_summaries(const Program& program, Request& request) {
  if (request.summaries && &request.summaries->program() == &program) return;
  request.summaries.reset();
  if (language_of(program.file) == "C") return;
  const auto calls = [](const Procedure& procedure) {
    return std::ranges::find(procedure.effects.terms(), Op::call, &Term::op) !=
           procedure.effects.terms().end();
  };
  const auto called = [&](const Procedure& procedure) {
    return std::ranges::find(program.names, procedure.name) != program.names.end();
  };
  const bool lone = program.procedures.size() == 1 && !called(program.procedures[0]);
  if (lone || std::ranges::none_of(program.procedures, calls)) return;
  request.summaries =
      std::make_shared<const ProcedureSummaries>(program, static_cast<unsigned>(request.jobs));
}

void remark_on_calls(const ProcedureSummaries& summaries, Explanation& explanation) {
  constexpr std::size_t most_remarks = 8;
  const Program& program = summaries.program();
  const Procedure& procedure = program.procedures[explanation.procedure];
  std::vector<std::uint32_t> shown;
  const auto remark = [&](Statement s, bool only_dead_ends) {
    for (const std::uint32_t callee : summaries.graph().callees_at(procedure, s)) {
      if (shown.size() == most_remarks || std::ranges::find(shown, callee) != shown.end()) continue;
      if (only_dead_ends && summaries[callee].can_return) continue;
      shown.push_back(callee);
      explanation.remarks.push_back("A call of " + program.procedures[callee].name + " " +
                                    to_string(summaries[callee], program, program.procedures[callee]) + ".");
    }
  };
  remark(explanation.point.statement, false);
  for (const Path& path : explanation.paths) {
    for (const PathStep& step : path.steps) remark(step.statement, false);
  }
  // With no path to show, an earlier call that cannot return may be the reason.
  for (Statement s = explanation.point.statement; explanation.paths.empty() && s > 0; --s)
    remark(s - 1, true);
}

}  // namespace nestflow::driver
