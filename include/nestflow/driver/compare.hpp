// Every solver on the same problem.
#pragma once

#include "nestflow/driver/catalog.hpp"

namespace nestflow::driver {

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

struct SolverResult {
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
  std::vector<SolverResult> solvers;
  /// `rosen` with each product. Empty where the product makes no difference.
  std::vector<SolverResult> loop_products;
  std::optional<SolverResult> paths;

  /// A solver's time over `rosen`'s.
  double ratio(const SolverResult& result) const { return result.seconds / solvers.front().seconds; }
  bool wrong() const;
};

/// `brief` leaves out the counts and the meet over all paths, which take longest.
enum class Scrutiny : std::uint8_t { full, brief };

/// Runs each of the analysis's solvers: a few times for the clock, once for the answers and once for the
/// counts, all on this thread. `request.solver` is not used.
Comparison compare(const Program& program, const AnalysisInfo& analysis, const Request& request = {},
                   Scrutiny scrutiny = Scrutiny::full);

/// What the page shows of one analysis.
struct Survey {
  Results results;
  /// A brief one. A large program has none, since the classical solvers would keep the page waiting.
  std::optional<Comparison> comparison;
};

std::vector<Survey> survey(const Program& program, const std::vector<AnalysisInfo>& analyses,
                           const Request& request = {});

/// The built-in analyses of these names, or with no names those that take this program and are not
/// `on_request`.
std::vector<AnalysisInfo> choose_analyses(const Program& program, const std::vector<std::string>& names = {},
                                          Request request = {});

}  // namespace nestflow::driver
