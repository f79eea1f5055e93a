// Most procedures are so small that waiting for their memory is a large part of solving them.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "nestflow/analyses/program.hpp"

namespace nestflow::cli {

inline void prefetch_bytes(const void* start, std::size_t bytes) {
  constexpr std::size_t line = 64;
  // Past this the processor's own prefetcher has caught on.
  constexpr std::size_t most = 32 * line;
  for (std::size_t k = 0; k < std::min(bytes, most); k += line) {
    __builtin_prefetch(static_cast<const char*>(start) + k);
  }
}

template <class T>
void prefetch_items(const std::vector<T>& items) {
  prefetch_bytes(items.data(), items.size() * sizeof(T));
}

/// Call it before solving the first of `coming`. It serves every solver alike.
inline void prefetch_ahead(std::span<const Procedure> coming) {
  if (coming.size() < 4) return;
  prefetch_bytes(&coming[3], sizeof(Tree) + sizeof(Effects));
  const detail::EffectIndex& index = coming[1].effects.index();
  prefetch_items(coming[1].tree.layout().nodes);
  prefetch_items(coming[1].tree.layout().loops);
  prefetch_items(index.accesses);
  prefetch_items(index.redefinitions);
  prefetch_items(index.entry_definitions);
}

}  // namespace nestflow::cli
