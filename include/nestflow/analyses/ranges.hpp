// Interval analysis: bounds on each variable, sound under wrapping.
#pragma once

#include "nestflow/analyses/value_analysis.hpp"

namespace nestflow {

/// The `ValueDomain` of `Ranges`. Every function is O(1).
struct RangeDomain {
  using Value = Range;
  static Range of(Datum datum) { return datum.channel ? Range::bottom() : Range(datum.number, datum.number); }
  static Range of_range(const Range& range) { return range; }
  static Range range(const Range& x) { return x; }
  static Range apply(Op op, const Range& x, const Range& y);
  static void refine(Op comparison, Range& x, const Range& y);
  static Truth truth(const Range& x) { return {x != Range::top() && x != Range(0, 0), x.contains(0)}; }
};

/// Loop heads are widened and then narrowed, so solvers may give different answers, all of them sound.
using Ranges = ValueAnalysis<RangeDomain>;
extern template class ValueAnalysis<RangeDomain>;

}  // namespace nestflow
