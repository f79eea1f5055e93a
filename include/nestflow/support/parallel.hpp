// Independent jobs on several threads, with results that do not depend on how many.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

namespace nestflow {

/// The cores that this process may use, by its affinity mask and its control group's quota.
std::uint64_t usable_cores();

/// Items numbered from 0.
struct Work {
  std::size_t items = 0;
  /// In statements, or the like: light items are handed out several at a time, and heavy ones first.
  /// Without it, items are handed out singly and in order.
  std::function<std::size_t(std::size_t item)> weight{};
  /// The most threads to use. 0 means `usable_cores()`.
  std::uint64_t jobs = 0;
};

/// Calls `run(first, end)` for ranges that cover the items. If some throw, the exception of the earliest
/// range reaches the caller. While one call has the threads, any other runs on its caller's thread alone.
void parallel_for(const Work& work, const std::function<void(std::size_t first, std::size_t end)>& run);

}  // namespace nestflow
