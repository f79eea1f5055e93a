// Room for recursion over deeply nested statements.
#pragma once

#include <cstddef>
#include <utility>

namespace nestflow {

namespace detail {
bool own_stack_has(std::size_t bytes);
void run_on_new_stack(std::size_t bytes, void (*job)(void*), void* context);
}  // namespace detail

/// Runs `job`, which needs up to `bytes` of stack. A job that needs more than a caller can be expected to
/// spare runs on a thread of its own while the caller waits; what it throws reaches the caller. Inside such
/// a job, a further one runs in place if there is room left for it.
template <class Job>
void with_stack(std::size_t bytes, Job job) {
  constexpr std::size_t spare = std::size_t{256} << 10;
  if (bytes <= spare || detail::own_stack_has(bytes)) [[likely]] {
    job();
  } else {
    detail::run_on_new_stack(bytes, [](void* context) { (*static_cast<Job*>(context))(); }, &job);
  }
}

}  // namespace nestflow
