// The `race` rule of `check`.
#include <algorithm>

#include "check/rules.hpp"
#include "nestflow/concurrent/shared.hpp"

namespace nestflow::check {
namespace {

void report_races(Review& review) {
  if (review.races == nullptr) return;
  const auto process = [](const concurrent::Race& race) -> std::size_t { return race.access.process; };
  const auto noun = [](const concurrent::SharedAccess& access) {
    return access.writes ? "an assignment" : "a read";
  };
  for (const auto& [access, other] : std::ranges::equal_range(*review.races, review.index, {}, process)) {
    const std::string& name = review.program->shared[access.variable];
    const std::string rival = "process '" + review.program->procedures[other.process].name + "'";
    Finding finding{access.position, name, access.writes ? "this assignment to '" : "this read of '"};
    finding.message.append(name).append("' races with ").append(noun(other)).append(" in ") += rival;
    finding.notes.push_back({other.position, rival + (other.writes ? " assigns it here" : " reads it here")});
    review.findings.push_back(std::move(finding));
  }
}

}  // namespace

Rule race_rule() {
  return {
      "race",
      "An access to a shared variable that has no order with another process's, where one of the two assigns",
      "Which of the two comes first depends on the scheduler, and so may the result. Order them with a "
      "message, or "
      "hold a lock, a channel with one message in it, round both.",
      report_races};
}

}  // namespace nestflow::check
