// What the two halves of `ConstraintSolver` share.
#pragma once

#include <cstdint>

#include "analyses/paths/interval_set.hpp"
#include "nestflow/ir/value_numbers.hpp"

namespace nestflow {

/// Nothing is learnt from a larger expression, so that a step takes bounded time.
inline constexpr std::uint32_t most_constrained_terms = 200;

/// The bits of a Bloom filter for what an expression mentions. The variables share the low ones.
inline constexpr unsigned variable_mention_bits = 61;
inline constexpr std::uint64_t mentions_temporary = std::uint64_t{1} << 61;
inline constexpr std::uint64_t mentions_memory = std::uint64_t{1} << 62;
inline constexpr std::uint64_t mentions_unknown = std::uint64_t{1} << 63;

inline std::uint64_t mention_of(const ValueNumbers::Node& node) {
  switch (node.op) {
    case Op::variable:
    case Op::address: return std::uint64_t{1} << (node.value % variable_mention_bits);
    case Op::temporary: return mentions_temporary;
    case Op::load:
    case Op::call: return mentions_memory;
    case Op::unknown: return mentions_unknown;
    default: return 0;
  }
}

/// The signs of x - y for which `x op y` holds.
inline IntervalSet signs_for(Op comparison) {
  if (comparison == Op::unequal) return IntervalSet::of(-1) | IntervalSet::of(1);
  const bool below = comparison == Op::less || comparison == Op::less_equal;
  const bool above = comparison == Op::greater || comparison == Op::greater_equal;
  return Range(below ? -1 : comparison == Op::greater ? 1 : 0, above ? 1 : comparison == Op::less ? -1 : 0);
}

inline IntervalSet opposite_signs(const IntervalSet& signs) {
  IntervalSet opposite;
  for (const std::int64_t sign : {-1, 0, 1}) {
    if (signs.contains(-sign)) opposite.add({sign, sign});
  }
  return opposite;
}

}  // namespace nestflow
