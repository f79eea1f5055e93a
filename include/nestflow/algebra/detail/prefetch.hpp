// Asks for memory that will be read soon.
#pragma once

#include <algorithm>
#include <cstddef>
#include <iterator>

namespace nestflow::detail {

inline void prefetch_bytes(const void* start, std::size_t bytes) {
  constexpr std::size_t line = 64;
  // Past this the processor's own prefetcher has caught on.
  bytes = std::min(bytes, 32 * line);
  const auto* const first = static_cast<const char*>(start);
  for (std::size_t k = 0; k + 1 < bytes; k += line) __builtin_prefetch(first + k);
  if (bytes > 0) __builtin_prefetch(first + bytes - 1);
  // Without an effect, GCC removes the loops and calls that only prefetch.
  asm volatile("");
}

template <class T>
void prefetch(const T& item) {
  prefetch_bytes(&item, sizeof(T));
}

template <class Items>
void prefetch_items(const Items& items) {
  prefetch_bytes(std::data(items), std::size(items) * sizeof(*std::data(items)));
}

}  // namespace nestflow::detail
