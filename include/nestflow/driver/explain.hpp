// Why a fact holds at a point, or why it does not.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "nestflow/driver/catalog.hpp"

namespace nestflow::driver {

struct PathStep {
  /// A side of the statement, or an action between its points, such as the step of a `for`.
  enum class Place : std::uint8_t { in, out, test, step };

  Statement statement = 0;
  Place place = Place::in;
  /// What happens here, if it matters: "the condition fails", "assigns x".
  std::string note{};
  /// The note says what makes or ends the fact.
  bool decisive = false;
  /// It is the point that the path is about.
  bool asked = false;
};

/// Every point on the way, in execution order.
struct Path {
  std::string title;
  std::vector<PathStep> steps{};
};

struct Explanation {
  std::string fact;
  Point point;
  bool holds = false;
  /// Lacks the place: "x is live".
  std::string verdict{};
  std::vector<Path> paths{};
  std::vector<std::string> remarks{};
  std::string analysis{};
  std::size_t procedure = 0;
};

struct Question {
  /// An index into `Program::procedures`.
  std::size_t procedure = 0;
  Point point;
  /// As `Facts::list` has it, spaces aside. A value may be asked for by its name alone, and a position may
  /// lack its column.
  std::string fact;
};

/// O(size of the procedure) steps of the analysis. Throws `Error` for a point or a fact that does not exist.
Explanation explain(const Results& results, const Question& question);

}  // namespace nestflow::driver
