// Room for recursion over deeply nested statements.
#pragma once

#include <cstddef>
#include <utility>

namespace nestflow {

namespace detail {
void run_on_new_stack(std::size_t bytes, void (*job)(void*), void* context);
}

/// Runs `job`, which needs up to `bytes` of stack. A job that needs more than a caller can be expected to
/// spare runs on a thread of its own while the caller waits; what it throws reaches the caller.
template <class Job>
void with_stack(std::size_t bytes, Job job) {
  constexpr std::size_t spare = std::size_t{256} << 10;
  if (bytes <= spare) [[likely]] {
    job();
  } else {
    detail::run_on_new_stack(bytes, [](void* context) { (*static_cast<Job*>(context))(); }, &job);
  }
}

}  // namespace nestflow
