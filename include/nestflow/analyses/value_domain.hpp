// What `ValueAnalysis` asks of the lattice of one variable's values.
#pragma once

#include <concepts>

#include "nestflow/algebra/lattices.hpp"
#include "nestflow/analyses/datum.hpp"
#include "nestflow/ir/range.hpp"

namespace nestflow {

/// How a condition can come out. It can do neither if evaluating it is sure to be a run-time error.
struct Truth {
  bool can_hold = false;
  bool can_fail = false;
};

/// Arithmetic on a lattice whose elements stand for sets of `Datum`: the top for none, the bottom for all.
/// Every function must be monotone. Only `truth` is ever given the top.
template <class D>
concept ValueDomain =
    Lattice<typename D::Value> && requires(typename D::Value x, const typename D::Value y, Op op) {
      { D::of(Datum{}) } -> std::same_as<typename D::Value>;
      // Holds every result of `compute`.
      { D::apply(op, y, y) } -> std::same_as<typename D::Value>;
      // Raises x, keeping its members for which the comparison `x op y` can hold.
      D::refine(op, x, y);
      // A channel is no condition.
      { D::truth(y) } -> std::same_as<Truth>;
    };

/// A domain that converts to and from intervals, monotonely, and so follows the operators of every `Type`.
/// Any other knows nothing of their results, unless they are Nest's.
template <class D>
concept TypedValueDomain = ValueDomain<D> && requires(const typename D::Value x, const Range range) {
  { D::range(x) } -> std::same_as<Range>;
  { D::of_range(range) } -> std::same_as<typename D::Value>;
};

}  // namespace nestflow
