// The sends and receives that can never complete.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "nestflow/concurrent/routes.hpp"

namespace nestflow::concurrent {

/// The most members of its blocking set that one `Blocked` names.
inline constexpr std::size_t most_named = 16;

/// A site that the analysis reaches, and that completes in no run.
struct Blocked {
  /// With the channels that it may use, which are none if its operand is sure to be no channel.
  Site site;
  /// The rest of its blocking set, nearest first: the blocked sites of each process in which a partner is
  /// never reached, and so on from those. They index `Blockage::blocked`.
  std::vector<std::uint32_t> others{};
  /// The set has more members than these.
  bool more = false;
  /// Some site could be its partner, were it reached.
  bool has_partner = false;
  /// Partners are reached, but it needs more of them than can come first.
  bool starved = false;
};

/// All that is blocked in a program.
struct Blockage {
  /// By process, and then by statement.
  std::vector<Blocked> blocked;
  /// For each procedure, nothing if it has no blocked site, or else a flag for each statement: paths lead
  /// there, but all of them through a blocked site.
  std::vector<std::vector<bool>> cut_off;
};

/// Finds all that Algorithm A does among the sites that a run can reach, and more, for it follows `Values`
/// through conditions and computed channels, and counts messages. It costs that analysis, a few times at
/// most.
Blockage find_blocked(const Program& program);

}  // namespace nestflow::concurrent
