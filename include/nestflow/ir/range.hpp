// Intervals of integers, and what the operators of each type make of them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

#include "nestflow/ir/term.hpp"

namespace nestflow {

/// The integers from `low()` to `high()`. The top is empty. The bottom is every integer and every channel,
/// so a variable with any other range holds an integer. Every function is O(1).
class Range {
 public:
  /// The top if `low > high`.
  constexpr Range(std::int64_t low, std::int64_t high)
      : low_(low <= high ? low : Limits::max()), high_(low <= high ? high : Limits::min()) {}
  static constexpr Range top() { return {1, 0}; }
  static constexpr Range bottom() { return {Limits::min(), Limits::max()}; }

  constexpr std::int64_t low() const { return low_; }
  constexpr std::int64_t high() const { return high_; }
  bool contains(std::int64_t number) const { return low_ <= number && number <= high_; }

  bool meet(const Range& other) { return become({std::min(low_, other.low_), std::max(high_, other.high_)}); }
  bool join(const Range& other) { return become({std::max(low_, other.low_), std::min(high_, other.high_)}); }
  /// Once the range holds several values, a bound that moves goes on to the next of four thresholds.
  void widen(const Range& lower);
  bool operator==(const Range&) const = default;

 private:
  using Limits = std::numeric_limits<std::int64_t>;

  bool become(Range next) {
    const bool changed = next != *this;
    *this = next;
    return changed;
  }

  std::int64_t low_;
  std::int64_t high_;
};

/// These are monotone and O(1), give the top for the top, and leave out what lies outside a type. Where all
/// operands are single values so is the result, unless the type leaves it open.
namespace interval {

/// Every value of the type; the bottom unless it is integral.
Range all(Type type);
/// Holds each `x op y` for an arithmetic or bitwise operator or a comparison, whose left operand has this
/// type. A zero divisor gives nothing, and a shift by too much gives anything.
Range apply(Op op, Type type, const Range& x, const Range& y);
/// The same for `negate` and `bit_not`.
Range apply(Op op, Type type, const Range& x);
Range convert(Type from, Type to, const Range& x);
/// Holds the members of x for which the comparison `x op y` can hold.
Range refine(Op comparison, Type type, const Range& x, const Range& y);

}  // namespace interval
}  // namespace nestflow
