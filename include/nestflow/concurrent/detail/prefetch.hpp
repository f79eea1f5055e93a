// Messages lead from process to process in any order, and a small one takes longer to fetch than to solve.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

namespace nestflow::concurrent::detail {

template <class T>
void prefetch_items(std::span<T> items) {
  constexpr std::size_t line = 64;
  // Past this the processor's own prefetcher has caught on.
  const std::size_t bytes = std::min(items.size_bytes(), 8 * line);
  const auto* const start = reinterpret_cast<const char*>(items.data());
  for (std::size_t k = 0; k < bytes; k += line) __builtin_prefetch(start + k);
  if (bytes > 0) __builtin_prefetch(start + bytes - 1);
  // GCC takes a function that only prefetches to have no effect, and drops the calls to it.
  asm volatile("");
}

}  // namespace nestflow::concurrent::detail
