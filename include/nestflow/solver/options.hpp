// What a caller may choose about a solve.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "nestflow/algebra/loop_product.hpp"
#include "nestflow/basics.hpp"

namespace nestflow {

struct LoopProducts {
  LoopProduct everywhere = LoopProduct::closure;
  /// Exceptions, each for a loop or for the labelled statement at the head of a cycle of gotos.
  std::vector<std::pair<Statement, LoopProduct>> loops{};

  /// O(exceptions).
  LoopProduct at(Statement loop) const {
    for (const auto& [statement, product] : loops) {
      if (statement == loop) return product;
    }
    return everywhere;
  }
};

template <class Value>
struct Options {
  LoopProducts products{};
  /// For a forward analysis: values at statements that `TreeBuilder::add_entry` named. Control does not
  /// start at an entry that has none.
  std::vector<std::pair<Statement, Value>> entries{};
  /// For a backward analysis: values at outer labels, by number. One that has none gets the boundary value.
  std::vector<std::pair<std::uint32_t, Value>> exits{};
};

}  // namespace nestflow
