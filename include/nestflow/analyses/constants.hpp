// Constant propagation: the variables that hold one known integer or channel.
#pragma once

#include "nestflow/algebra/lattices.hpp"
#include "nestflow/analyses/value_analysis.hpp"

namespace nestflow {

/// `value()` is null unless the variable is known to be constant.
using Constant = Flat<Datum>;

/// The `ValueDomain` of `Constants`. Every function is O(1).
struct ConstantDomain {
  using Value = Constant;
  static Constant of(Datum datum) { return Constant(datum); }
  static Constant of_range(const Range& range);
  static Range range(const Constant& x);
  static Constant apply(Op op, const Constant& x, const Constant& y);
  static void refine(Op comparison, Constant& x, const Constant& y);
  static Truth truth(const Constant& x);
};

/// Not distributive, so the loop product and the solver can change the answer.
using Constants = ValueAnalysis<ConstantDomain>;
extern template class ValueAnalysis<ConstantDomain>;

}  // namespace nestflow
