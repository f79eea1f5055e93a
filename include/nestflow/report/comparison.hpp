// What `compare` finds.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "nestflow/analyses/effects.hpp"
#include "nestflow/report/output.hpp"

namespace nestflow::report {

/// Operations of the monoid, and applications of a map, an action or a test's arm to a value.
struct Counts {
  std::uint64_t compose = 0, meet = 0, loop_product = 0, apply = 0;
};

struct Difference {
  std::string procedure;
  Position position;
  /// `in`, `out`, `test` or `exit`.
  std::string point;
  /// The solver that it differs from.
  std::string other;
  /// The facts that only this solver has, and those that only the other has.
  std::string value, other_value;
};

struct Standing {
  std::string name;
  /// The best of a few runs over all procedures, on one thread.
  double seconds = 0;
  std::optional<Counts> counts{};
  /// Points where its value is strictly above the baseline's, or not at least it.
  std::uint64_t better = 0, worse = 0;
  /// Points where it claims what some path contradicts.
  std::uint64_t unsound = 0;
  std::uint64_t irreducible_regions = 0;
  /// Procedures whose answer is bounded, and those with no answer, which no other field counts.
  std::uint64_t bounded = 0, gave_up = 0;
  bool wrong = false;
  /// The first few.
  std::vector<Difference> differences{};
};

struct Comparison {
  std::string file, analysis, baseline;
  std::uint64_t procedures = 0, points = 0;
  /// The first is `rosen`.
  std::vector<Standing> solvers;
  /// `rosen` with each product. Empty where the product makes no difference.
  std::vector<Standing> loop_products;
  std::optional<Standing> paths;

  /// A standing's time over `rosen`'s.
  double ratio(const Standing& standing) const { return standing.seconds / solvers.front().seconds; }
  bool wrong() const;
};

void write_comparison_text(Output& out, const Comparison& comparison);
void write_comparison_json(Output& out, const Comparison& comparison);

}  // namespace nestflow::report
