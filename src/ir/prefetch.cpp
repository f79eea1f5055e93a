#include "nestflow/ir/prefetch.hpp"

#include <algorithm>

namespace nestflow {
namespace {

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

}  // namespace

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
