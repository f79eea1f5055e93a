// Statement precedence across processes (Dwyer §5): the statements surely begun before a point.
#pragma once

#include <vector>

#include "nestflow/algebra/fact_set.hpp"
#include "nestflow/concurrent/routes.hpp"
#include "nestflow/graph/complete_lattice.hpp"
#include "nestflow/solver/solution.hpp"

namespace nestflow::concurrent {

/// A sender's past precedes its receiver's future, and on a rendezvous the other way round too. Of several
/// possible partners, only what holds for all counts, unless counting the messages shows that one is needed.
/// A call adds nothing, and a `proc` knows only its own statements.
struct Precedence {
  /// Where the statement that each fact stands for begins.
  std::vector<Position> statements;
  /// One for each of `Program::procedures`. There is no value behind a site that cannot complete. All the
  /// sets share structure.
  std::vector<Solution<FactSet>> procedures;
};

/// It follows every path, on a graph of size O(program). Both methods give the same answer, at the cost that
/// `complete_lattice.hpp` states for them, after that of `find_blocked`.
Precedence find_precedence(const Routes& routes, IterativeWorklist method = {});
Precedence find_precedence(const Routes& routes, GeneralIterative method);

}  // namespace nestflow::concurrent
