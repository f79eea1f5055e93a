// What a rule is given.
#pragma once

#include <cstddef>
#include <vector>

#include "nestflow/check/warning.hpp"
#include "nestflow/ir/program.hpp"

namespace nestflow::concurrent {
struct Blockage;
struct Race;
}  // namespace nestflow::concurrent

namespace nestflow::check {

struct UnassignedRead {
  Statement statement = 0;
  Action action = 0;
  Access read{};
};

/// What one forward sweep tells.
struct Paths {
  /// For each statement, whether a path leads to its start.
  std::vector<bool> reached;
  /// The reads that some path reaches with no assignment, in the order of their terms.
  std::vector<UnassignedRead> unassigned{};
};

struct Review {
  const Procedure& procedure;
  /// Report also what is plainly meant.
  bool all = false;
  Paths paths{};
  /// The rule appends to these.
  std::vector<Finding> findings{};
  /// The whole file, and the index of `procedure` in it. The index is past the end for one of an included
  /// file.
  const Program* program = nullptr;
  std::size_t index = 0;
  /// Null unless the file has channels.
  const concurrent::Blockage* blockage = nullptr;
  /// Those of the whole file, or null.
  const std::vector<concurrent::Race>* races = nullptr;
};

}  // namespace nestflow::check
