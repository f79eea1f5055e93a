// The loops of a process whose rounds are known.
#pragma once

#include <cstdint>
#include <vector>

#include "nestflow/concurrent/detail/process_graphs.hpp"
#include "nestflow/concurrent/value_flow.hpp"

namespace nestflow::concurrent::detail {

// Its nodes are those from `head`, its test, to `last`, which has the only arc back. No other is entered from
// outside.
struct CountedLoop {
  std::uint32_t head = 0, last = 0;
  // The rounds that it begins at most, and those that it has made at least when its test fails.
  std::int64_t most = 0, least = 0;
};

// The `for` and `while` loops that hold a site and step a counter to a bound, outer ones first.
std::vector<CountedLoop> find_counted_loops(const Routes& routes, const ProcessGraphs& flow,
                                            std::uint32_t process, const Connected<ValueSetFlow>& analysis,
                                            const Solution<ValueSetFlow::Value>& values);

}  // namespace nestflow::concurrent::detail
