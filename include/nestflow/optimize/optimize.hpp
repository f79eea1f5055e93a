// The source-to-source optimizer for Nest.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "nestflow/analyses/effects.hpp"
#include "nestflow/ir/program.hpp"
#include "nestflow/solver/options.hpp"

namespace nestflow::optimize {

/// The names of the rewrites, which docs/optimize.md describes. O(1).
std::span<const std::string_view> passes();

/// What `run` is to do.
struct Options {
  /// Some of `passes()`, in any order. Empty means all.
  std::vector<std::string> passes{};
  /// Whether to fill in `Result::remarks`.
  bool remarks = false;
  /// Chooses how `constants` and `ranges` solve loops. It is given the program as read, and returns the
  /// products of each procedure. Those that it leaves out have the default.
  std::function<std::vector<LoopProducts>(const Program&)> loop_products{};
  /// Whether those two are solved by Kildall's worklist instead, which knows no loop product.
  bool fixpoint = false;
};

/// One thing that was done.
struct Remark {
  /// Of the statement in the input; for a new statement, of the one that it came from.
  Position position{};
  /// One of `passes()`.
  std::string_view pass{};
  /// Such as "'x + 1' becomes '6'".
  std::string what{};
  /// The fact that allowed it, such as "x is 5".
  std::string why{};
};

/// The optimized program.
struct Result {
  /// UTF-8, with the line endings of the input, and a byte order mark if the input had that of UTF-8.
  std::string text;
  /// By position, and at one position in the order of doing.
  std::vector<Remark> remarks;
};

/// Rewrites the contents of a Nest file until no rewrite applies. The result behaves as the input does.
/// Throws `nest::ReadError`, which names `file`, and `Error` for an unknown pass. About O(n log n) in time.
/// It holds the facts of one procedure at a time.
Result run(std::string_view bytes, std::string file, const Options& options = {});

}  // namespace nestflow::optimize
