// Most procedures are so small that waiting for their memory is a large part of solving them.
#pragma once

#include <span>

#include "nestflow/algebra/detail/prefetch.hpp"
#include "nestflow/analyses/program.hpp"

namespace nestflow::cli {

/// Call it before solving the first of `coming`. It serves every solver alike.
inline void prefetch_ahead(std::span<const Procedure> coming) {
  if (coming.size() < 4) return;
  using detail::prefetch_items;
  detail::prefetch_bytes(&coming[3], sizeof(Tree) + sizeof(Effects));
  const detail::EffectIndex& index = coming[1].effects.index();
  prefetch_items(coming[1].tree.layout().nodes);
  prefetch_items(coming[1].tree.layout().loops);
  prefetch_items(index.masks);
  prefetch_items(index.redefinitions);
  prefetch_items(index.entry_definitions);
}

}  // namespace nestflow::cli
