// Why a fact holds at a point, or why it does not.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "nestflow/algebra/analysis.hpp"
#include "nestflow/analyses/program.hpp"
#include "nestflow/driver/facts.hpp"
#include "nestflow/driver/selection.hpp"
#include "nestflow/report/diagnostic.hpp"

namespace nestflow::report {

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
};

struct SetQuestion {
  std::string_view analysis;
  Direction direction;
  Confluence confluence;
  Point point;
  Fact fact;
};

/// `facts` are those of a set analysis, and have a value at the point. O(size of the procedure).
Explanation explain_set(const Procedure& procedure, const Facts& facts, const SetQuestion& question);

/// `facts` are those of `constants`, and have a value at the point.
Explanation explain_constant(const Program& program, const Procedure& procedure, BindingFacts& facts,
                             Point point, Variable variable);

void write_explanation_text(Output& out, const Program& program, const Procedure& procedure,
                            const Explanation& explanation);
void write_explanation_json(Output& out, const Program& program, const Procedure& procedure,
                            std::string_view analysis, const Explanation& explanation);

}  // namespace nestflow::report
