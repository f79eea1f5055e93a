#include "nestflow/concurrent/shared.hpp"

#include <algorithm>
#include <tuple>

#include "concurrent/reaching_framework.hpp"

namespace nestflow::concurrent {

SharedDefinitions find_shared_definitions(const Program& program) {
  const detail::ReachingFramework reaching(detail::summarized_routes(program));
  const auto facts = [](const detail::MemoizedSet* set) {
    return set != nullptr ? &set->to_fact_set() : nullptr;
  };
  const auto in = [&](std::uint32_t node) { return facts(reaching.in(node)); };
  const auto out = [&](std::uint32_t node) { return facts(reaching.out(node)); };
  return {reaching.definitions(), reaching.counts.flow().solutions<FactSet>(program, in, out)};
}

std::vector<Race> find_races(const Program& program) {
  std::vector<Race> races;
  if (program.shared.empty()) return races;
  const detail::MessageCounts counts(detail::summarized_routes(program));
  const detail::Parallelism parallel(counts);
  for (std::uint32_t segment = 0; segment < parallel.size(); ++segment) {
    if (!parallel.reached(segment)) continue;
    for (const SharedAccess& access : parallel.accesses(segment)) {
      detail::MemoizedSet rivals = parallel.during(segment) & parallel.writers(access.variable);
      const bool writes = !rivals.empty();
      if (!writes && access.writes) rivals = parallel.during(segment) & parallel.readers(access.variable);
      if (rivals.empty()) continue;
      const Fact rival = rivals.facts(1).front();
      races.push_back(
          {access, *std::ranges::find_if(parallel.accesses(rival), [&](const SharedAccess& other) {
             return other.variable == access.variable && other.writes == writes;
           })});
    }
  }
  std::ranges::stable_sort(
      races, {}, [](const Race& race) { return std::tie(race.access.process, race.access.position); });
  return races;
}

}  // namespace nestflow::concurrent
