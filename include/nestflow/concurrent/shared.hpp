// Variables that processes share: the definitions that reach a point, and races.
#pragma once

#include <cstdint>
#include <vector>

#include "nestflow/algebra/fact_set.hpp"
#include "nestflow/ir/program.hpp"
#include "nestflow/solver/solution.hpp"

namespace nestflow::concurrent {

/// A read or an assignment of a shared variable.
struct SharedAccess {
  /// Indexes `Program::procedures`. It is `none` for the definition that gives a variable its first value.
  std::uint32_t process = none;
  Statement statement = 0;
  Action action = none;
  /// Indexes `Program::shared`.
  std::uint32_t variable = 0;
  /// Of the variable's name.
  Position position{};
  bool writes = false;
};

/// A definition reaches a point unless it surely comes later, or another surely comes between the two. A
/// point has the definitions that are in force at any time while its process stands there.
struct SharedDefinitions {
  /// By fact. Those that do not write are in no set.
  std::vector<SharedAccess> definitions;
  /// One for each of `Program::procedures`, with the definitions of all shared variables. There is no value
  /// where values and counts of messages show that no run arrives. All the sets share structure.
  std::vector<Solution<FactSet>> procedures;
};

/// It costs `find_blocked` and two complete-lattice frameworks.
SharedDefinitions find_shared_definitions(const Program& program);

/// Two processes may be about to make these accesses at the same time, and one of them writes.
struct Race {
  SharedAccess access, other;
};

/// One for each access that may race, by process and position. It costs `find_blocked` and one framework.
std::vector<Race> find_races(const Program& program);

}  // namespace nestflow::concurrent
