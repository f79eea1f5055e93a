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

/// A shared variable had a value while a process stood at a point.
struct SharedSighting {
  std::uint32_t process = 0;
  Point point{};
  std::uint32_t variable = 0;
  Datum value{};
  /// Where it was assigned; line 0 for its first value.
  Position definition{};
  auto operator<=>(const SharedSighting&) const = default;
};

struct Behaviour {
  /// In these, a shared variable keeps the value of an input.
  std::set<Sighting> sightings;
  std::set<SharedSighting> shared;
  /// The accesses that were about to happen together with a conflicting one.
  std::set<Position> races;
  /// The sends and receives at which a process looked for a partner.
  std::set<std::pair<std::uint32_t, Statement>> waited;
  /// Each channel with a message that was offered on it.
  std::set<std::pair<std::uint32_t, Datum>> messages;
  /// For each state in which nothing can go on: what each process wrote, and last the shared variables.
  std::set<std::vector<std::vector<Datum>>> endings;
  /// No bound cut the search short.
  bool complete = true;
};

/// Every variable starts at `input`, and each `read` gives each of a few integers. A run-time error stops its
/// own process alone, since the others could have gone first.
Behaviour search_interleavings(const Program& program, Datum input);

}  // namespace nestflow::test
