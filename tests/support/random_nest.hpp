// Seeded random Nest programs, as text.
#pragma once

#include <cstdint>
#include <string>

namespace nestflow::testing {

struct NestOptions {
  /// About how many statements `main` has, and how deeply they nest.
  unsigned statements = 30;
  unsigned depth = 5;
  /// The variables are a, b, c… up to 8, and then v8, v9…. Some are read before they are assigned. Loops and
  /// gotos add counters of their own.
  unsigned variables = 5;
  bool loops = true;
  /// `leave` and `return`.
  bool leaves = true;
  /// To any label of the procedure: backward, and into loops and arms.
  bool gotos = true;
  /// Two small procedures, which write and change cells, and calls of them.
  bool calls = true;
  bool arrays = true;
  /// `/` and `%`, now and then by zero.
  bool division = true;
  bool reads = true;
  /// Integers at the ends of the range, so that arithmetic wraps.
  bool extremes = true;
  /// Nearly every loop and goto is bounded by a counter, so that most runs end within some thousand steps.
  bool terminating = true;
};

/// A valid program, the same for the same seed on every platform, with one statement on most lines.
std::string random_nest(std::uint64_t seed, const NestOptions& options = {});

}  // namespace nestflow::testing
