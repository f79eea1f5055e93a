// Runs a Nest program.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "nestflow/analyses/datum.hpp"
#include "nestflow/analyses/program.hpp"

namespace nestflow::nest {

struct RunOptions {
  /// The next integer of the input, or nothing at its end. Without it the input is empty.
  std::function<std::optional<std::int64_t>()> read{};
  /// Takes each integer that the program writes.
  std::function<void(std::int64_t)> write{};
  /// Is told of each point that control comes to, with the procedure's index and its variables.
  std::function<void(std::size_t procedure, Point point, std::span<const Datum> variables)> observe{};
  /// Starting values for variables of `main`. A name that it lacks, or that is shared, is passed over.
  std::vector<std::pair<std::string, std::int64_t>> variables{};
  /// A step is the start of a statement, or a loop's test. All processes count together.
  std::uint64_t max_steps = std::numeric_limits<std::uint64_t>::max();
  /// The most calls that one process may have open. Their variables may take 256 MB.
  std::uint32_t max_calls = 1'000'000;
  /// The same seed gives the same interleaving of processes, on every platform.
  std::uint64_t seed = 0;
};

/// A process that cannot go on.
struct Wait {
  /// Indexes `Program::procedures`.
  std::size_t process = 0;
  Position position{};
  /// Indexes `Program::channels`.
  std::uint32_t channel = 0;
  bool sending = false;
};

/// Says who waits on what, as in "process 'server' waits to receive on 'requests'". O(names).
std::string describe(const Program& program, const Wait& wait);

/// A run-time error.
struct RunFault {
  enum class Cause : std::uint8_t {
    zero_divisor,
    end_of_input,
    bad_call,  ///< of an external procedure, or with the wrong number of arguments
    too_many_steps,
    too_many_calls,
    wrong_type,  ///< a channel where an integer is needed, or the other way round
    deadlock
  };
  Cause cause = Cause::zero_divisor;
  Position position{};
  std::string message{};
  /// For a deadlock, every process that has not ended, in source order.
  std::vector<Wait> waits{};
};

struct RunResult {
  std::uint64_t steps = 0;
  /// Operators and `:=` evaluated, with those that a `for` implies. The sign of `-5` is not one.
  std::uint64_t operations = 0;
  /// Empty if every process came to its end.
  std::optional<RunFault> fault{};
};

/// Runs `main` and the processes of a program from `read`, until all have ended or one meets a run-time
/// error. It does not recurse. O(program + terms evaluated), and O(log cases) more for each `case` run.
RunResult run(const Program& program, const RunOptions& options = {});

}  // namespace nestflow::nest
