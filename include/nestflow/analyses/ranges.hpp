// Interval analysis: bounds on each variable, sound under wrapping.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

#include "nestflow/analyses/value_analysis.hpp"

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

/// The `ValueDomain` of `Ranges`. Every function is O(1).
struct RangeDomain {
  using Value = Range;
  static Range of(Datum datum) { return datum.channel ? Range::bottom() : Range(datum.number, datum.number); }
  static Range apply(Op op, const Range& x, const Range& y);
  static void refine(Op comparison, Range& x, const Range& y);
  static Truth truth(const Range& x) { return {x != Range::top() && x != Range(0, 0), x.contains(0)}; }
};

/// Loop heads are widened and then narrowed, so solvers may give different answers, all of them sound.
using Ranges = ValueAnalysis<RangeDomain>;
extern template class ValueAnalysis<RangeDomain>;

}  // namespace nestflow
