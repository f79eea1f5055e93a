// A search of all interleavings. It shares no code with the analyses or with `run`, but for `compute`.
#pragma once

#include <compare>
#include <cstdint>
#include <set>
#include <utility>
#include <vector>

#include "nestflow/analyses/datum.hpp"
#include "nestflow/analyses/program.hpp"

namespace nestflow::test {

/// Control came to a point.
struct Sighting {
  std::uint32_t process = 0;
  Point point{};
  std::vector<Datum> variables{};
  /// The statements that had to begin first, sorted. Some interleaving begins no others.
  std::vector<Position> past{};
  auto operator<=>(const Sighting&) const = default;
};

struct Behaviour {
  std::set<Sighting> sightings;
  /// Each channel with a message that was offered on it.
  std::set<std::pair<std::uint32_t, Datum>> messages;
  /// No bound cut the search short.
  bool complete = true;
};

/// Every variable starts at `input`, and each `read` gives each of a few integers. A run-time error stops its
/// own process alone, since the others could have gone first.
Behaviour search_interleavings(const Program& program, Datum input);

}  // namespace nestflow::test
