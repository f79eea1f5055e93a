#include "nestflow/tree/detail/key_numbers.hpp"

#include <span>
#include <utility>

namespace nestflow::detail {

void KeyNumbers::grow() {
  const std::span<const Entry> old(entries_, std::size_t{mask_} + 1);
  const std::vector<Entry> kept = std::exchange(many_, std::vector<Entry>(4 * old.size()));
  entries_ = many_.data();
  mask_ = static_cast<std::uint32_t>(many_.size() - 1);
  for (const Entry& entry : old) {
    if (entry.space != Space::unused) find(entry.space, entry.key) = entry;
  }
}

}  // namespace nestflow::detail
