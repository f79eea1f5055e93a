// Seeded programs that are rich in equations, and ways to look into them.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "nestflow/analyses/affine.hpp"
#include "nestflow/ir/program.hpp"

namespace nestflow::testing {

struct AffineShape {
  unsigned statements = 12;
  /// They are v0, v1….
  unsigned variables = 3;
  /// They are f0, f1…, take v0 and v1, and call one another, often in cycles.
  unsigned procedures = 0;
  /// Otherwise tests read only memory, and each assignment is affine or reads memory.
  bool conditions = true;
};

/// Its procedures, and then its top-level statements.
std::string affine_procedures(std::uint64_t seed, const AffineShape& shape);
std::string affine_statements(std::uint64_t seed, const AffineShape& shape);

/// Small, or near an end of the range.
std::int64_t awkward_integer(std::uint64_t random);

std::vector<Point> all_points(const Tree& tree);
/// As "a + b = 13, c = 13", or "null".
std::string equations_text(const std::optional<Equations>& equations, const Effects& effects);

}  // namespace nestflow::testing
