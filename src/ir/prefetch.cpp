#include "nestflow/ir/prefetch.hpp"

#include "support/prefetch_lines.hpp"

namespace nestflow {

void prefetch_ahead(std::span<const Procedure> coming) {
  if (coming.size() < 4) return;
  prefetch_lines(std::as_bytes(coming.subspan(3, 1)).first(sizeof(Tree) + sizeof(Effects)));
  const detail::EffectIndex& index = coming[1].effects.index();
  prefetch_lines(std::span(coming[1].tree.layout().nodes));
  prefetch_lines(std::span(coming[1].tree.layout().loops));
  prefetch_lines(std::span(index.masks));
  prefetch_lines(std::span(index.redefinitions));
  prefetch_lines(std::span(index.entry_definitions));
}

}  // namespace nestflow
