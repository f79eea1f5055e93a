// Seeded random procedures that use every control operator, built through the public headers.
#pragma once

#include <cstdint>

#include "nestflow/analyses/effects.hpp"
#include "nestflow/tree/tree.hpp"

namespace nestflow::testing {

struct TreeShape {
  std::uint32_t statements = 30;
  std::uint32_t variables = 5;
  bool escapes = true;    // leave, return, stop, endless loops
  bool gotos = true;      // anywhere: into loops and arms too
  bool operators = true;  // custom ones, acyclic and cyclic
  bool doors = false;     // further entries, and outer labels
  bool exceptions = false;
};

struct RandomProcedure {
  Tree tree;
  Effects effects;
};

// Every statement has actions of its own, and its line is its number.
RandomProcedure random_procedure(std::uint32_t seed, const TreeShape& shape = {});

}  // namespace nestflow::testing
