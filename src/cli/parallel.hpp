// Independent jobs on several threads, with results that do not depend on how many.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

#include "cli/command.hpp"
#include "nestflow/report/output.hpp"

namespace nestflow::cli {

/// The cores that this process may use, by its affinity mask and its control group's quota.
std::uint64_t usable_cores();

/// `cores`, or fewer if the control groups under the folder `root` say so.
std::uint64_t cores_within_quota(std::uint64_t cores, const std::string& root);

/// Declares `--jobs`, for which 0, the default, means `usable_cores()`.
void declare_jobs(Arguments& arguments, std::uint64_t& jobs);

/// Items numbered from 0. Light ones are handed out several at a time.
struct Work {
  std::size_t items = 0;
  /// In statements, or the like. Without it, each item is worth a thread of its own.
  std::function<std::size_t(std::size_t item)> weight{};
  std::uint64_t jobs = 0;
};

/// Calls `run(first, end)` for ranges that cover the items, in any order. If some throw, the exception of
/// the earliest range reaches the caller. Calls must not nest.
void for_each_range(const Work& work, const std::function<void(std::size_t first, std::size_t end)>& run);

/// Calls `write(item, part)` for each item. The parts reach `out` in the order of the items, and only a
/// bounded amount of text waits for its turn. Returns the number of threads that it used.
std::size_t write_in_order(const Work& work, report::Output& out,
                           const std::function<void(std::size_t item, report::Output& part)>& write);

/// Starts the threads now, so that they are ready by the time the input has been read.
void start_threads(std::uint64_t jobs);

}  // namespace nestflow::cli
