#include "nestflow/concurrent/shared.hpp"

#include <algorithm>
#include <tuple>

#include "concurrent/reaching_framework.hpp"

namespace nestflow::concurrent {

SharedDefinitions find_shared_definitions(const Program& program) {
  const detail::ReachingFramework reaching(detail::summarized_routes(program));
  return {reaching.definitions(), reaching.counts.flow().solutions<FactSet>(
                                      program, [&](std::uint32_t node) { return reaching.in(node); },
                                      [&](std::uint32_t node) { return reaching.out(node); })};
}

std::vector<Race> find_races(const Program& program) {
  std::vector<Race> races;
  if (program.shared.empty()) return races;
  const detail::MessageCounts counts(detail::summarized_routes(program));
  const detail::Parallelism parallel(counts);
  for (std::uint32_t segment = 0; segment < parallel.size(); ++segment) {
    if (!parallel.reached(segment)) continue;
    for (const SharedAccess& access : parallel.accesses(segment)) {
      Fact rival = parallel.during(segment, parallel.writers(access.variable)).first();
      const bool writes = rival != none;
      if (!writes && access.writes)
        rival = parallel.during(segment, parallel.readers(access.variable)).first();
      if (rival == none) continue;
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
