// How statements are named across edits.
#pragma once

#include <compare>
#include <cstdint>

#include "nestflow/basics.hpp"

namespace nestflow {

/// Names a statement of one `EditableTree`, wherever it moves, until it is removed or replaced. After that
/// the handle is stale, and using it is an `Error`. A default handle names nothing.
struct Handle {
  /// Small and unique among the tree's statements, so it can index a table. It is used again after a removal.
  std::uint32_t index = none;
  std::uint32_t generation = 0;
  std::uint32_t tree = 0;

  explicit operator bool() const { return index != none; }
  auto operator<=>(const Handle&) const = default;
};

}  // namespace nestflow
