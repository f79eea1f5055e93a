// What is counted. A counter is a number that no run makes negative: each process adds to it at the offers of
// some sites, and takes from it where others complete.
//
// - For each channel: messages offered, less those received.
// - For each rendezvous also: receives offered, less sends completed.
// - For each strongly connected set of channels: the sum of the first kind. That is the number of tokens that
//   a dialogue or a ring passes round.
#pragma once

#include <cstdint>
#include <vector>

#include "nestflow/concurrent/routes.hpp"
#include "nestflow/support/adjacency.hpp"

namespace nestflow::concurrent::detail {

using Counter = std::uint32_t;

struct Counters {
  Counters() = default;
  // Leaves out the sites that are not `offered`.
  Counters(const Routes& routes, const std::vector<bool>& offered);

  std::uint32_t size = 0;
  // By site: the counters that its offer may raise, and those that its completion surely lowers.
  Adjacency raised, lowered;
};

}  // namespace nestflow::concurrent::detail
