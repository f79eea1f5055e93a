// Reif's domain: a variable holds one of a few integers or channels.
#pragma once

#include "nestflow/algebra/power_set.hpp"
#include "nestflow/analyses/value_analysis.hpp"
#include "nestflow/concurrent/routes.hpp"

namespace nestflow::concurrent {

/// What one variable or message may be.
using ValueSet = AtMost<Datum, most_values>;

/// The `ValueDomain` of `Values`. Every function is O(`most_values`²).
struct ValueSetDomain {
  using Value = ValueSet;
  static ValueSet of(Datum datum) { return {datum}; }
  static ValueSet apply(Op op, const ValueSet& x, const ValueSet& y);
  static void refine(Op comparison, ValueSet& x, const ValueSet& y);
  static Truth truth(const ValueSet& x);
};

/// It knows all that `Constants` knows. A variable descends up to `most_values` + 1 times, so a loop
/// may take that many rounds for each.
using Values = ValueAnalysis<ValueSetDomain>;

}  // namespace nestflow::concurrent

extern template class nestflow::ValueAnalysis<nestflow::concurrent::ValueSetDomain>;
