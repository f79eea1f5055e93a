// The rules that take one procedure at a time. They know no language.
#pragma once

#include <cstdint>
#include <vector>

#include "nestflow/check/source.hpp"

namespace nestflow::check {

struct UnassignedRead {
  Statement statement = 0;
  Expression term = 0;
};

/// What one forward sweep tells.
struct Paths {
  /// For each statement, whether a path leads to its start.
  std::vector<bool> reached;
  bool reaches_exit = false;
  /// The reads that some path reaches with no assignment, in the order of their terms.
  std::vector<UnassignedRead> unassigned;
};

/// `second_return` is as in `Source`.
Paths find_unassigned(const Procedure& procedure, Action second_return);

/// The simple statements that assign what no path from them reads, reached or not, in source order.
std::vector<Statement> find_dead_stores(const Procedure& procedure);

struct Review {
  const Procedure& procedure;
  Source& source;
  bool all = false;
  Paths paths;
  std::vector<Finding> findings{};
};

void report_uninitialized(Review& review);
void report_dead_stores(Review& review);
void report_unreachable(Review& review);

}  // namespace nestflow::check
