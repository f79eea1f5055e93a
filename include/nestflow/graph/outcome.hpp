// What a solver on flow graphs tells besides the values.
#pragma once

#include <cstdint>

#include "nestflow/basics.hpp"

namespace nestflow {

/// What a solver has to say about its answer.
struct Outcome {
  /// The regions that `GrahamWegman` could not reduce, and solved by iteration.
  std::uint32_t irreducible_regions = 0;
  /// `MeetOverPaths` left out longer paths, so its values may be too high to rely on.
  bool bounded = false;
};

/// A reference solver used up its budget. It has visited no point.
class OverBudget : public Error {
 public:
  using Error::Error;

 private:
  void anchor() override;
};

}  // namespace nestflow
