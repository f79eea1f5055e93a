// A summary in words.
#include <string>
#include <vector>

#include "nestflow/analyses/procedure_summary.hpp"

namespace nestflow {
namespace {

std::string result_in_words(const ResultSummary& summary, const Program& program,
                            const Procedure& procedure) {
  if (!summary.can_return) return "cannot return";
  if (const Datum* const datum = summary.constant.value()) {
    return "returns " + (datum->channel ? program.channels[static_cast<std::size_t>(datum->number)].name
                                        : std::to_string(datum->number));
  }
  const std::string bounds =
      " in [" + std::to_string(summary.range.low()) + ", " + std::to_string(summary.range.high()) + "]";
  if (!summary.result)
    return summary.range == Range::bottom() ? "returns an unknown value" : "returns a value" + bounds;
  return "returns " + to_string(*summary.result, procedure.effects) +
         (summary.range == Range::bottom() ? "" : "," + bounds);
}

}  // namespace

std::string to_string(const ProcedureSummary& summary, const Program& program, const Procedure& procedure) {
  std::string text = result_in_words(summary, program, procedure) + "; ";
  if (summary.pure()) text += "is pure, ";
  if (summary.reads_memory) text += "may read memory, ";
  if (summary.writes_memory) text += "may write memory, ";
  if (summary.reads_input) text += "may read input, ";
  if (summary.writes_output) text += "may write output, ";
  return text + (summary.can_fail ? "may fail" : "cannot fail") +
         (summary.surely_ends ? " and surely ends" : " and may not end");
}

}  // namespace nestflow
