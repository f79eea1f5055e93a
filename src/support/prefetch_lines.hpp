// Asks the processor for memory that will be read soon.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

namespace nestflow {

template <class T>
void prefetch_lines(std::span<const T> items) {
  constexpr std::size_t line = 64;
  // Past this the processor's own prefetcher has caught on.
  const auto bytes = std::as_bytes(items).first(std::min(items.size_bytes(), 32 * line));
  for (std::size_t k = 0; k < bytes.size(); k += line) __builtin_prefetch(&bytes[k]);
  if (!bytes.empty()) __builtin_prefetch(&bytes.back());
  // Without an effect, GCC removes the loops and calls that only prefetch.
  asm volatile("");
}

}  // namespace nestflow
