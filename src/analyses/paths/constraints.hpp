// Turns tests and assignments into constraints, and sees when those contradict each other.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "analyses/paths/path_condition.hpp"
#include "nestflow/ir/effects.hpp"

namespace nestflow {

/// A heuristic, which may only hide warnings: it takes it that signed integers do not overflow, that no
/// number is a NaN, and that places which are written differently do not overlap.
class ConstraintSolver {
 public:
  using Alternatives = std::vector<Conjunction>;
  /// What a call term may yield, and whether it yields the same for the same arguments.
  struct CallResult {
    IntervalSet values = IntervalSet::all();
    bool pure = false;
    /// The argument that it yields, or `none`.
    std::uint32_t argument = none;
  };

  ConstraintSolver(const Effects& effects, std::function<CallResult(const Term&)> calls)
      : effects_(effects), calls_(std::move(calls)), of_term_(effects.terms().size(), none) {}

  /// What may come out differently each time, such as a call, gets a number of its own.
  ValueNumber number(Expression e);
  ValueNumber variable(Variable v) { return make({Op::variable, effects_.type(v), v}, {}); }
  const ValueNumbers& numbers() const { return numbers_; }
  /// All that it may be where these constraints hold.
  IntervalSet values(ValueNumber n, const Conjunction& given = {}) const;

  /// These narrow each alternative, and drop those that cannot hold.
  void require(Alternatives& alternatives, ValueNumber n, const IntervalSet& wanted);
  void require_truth(Alternatives& alternatives, ValueNumber n, bool truth);
  /// `wanted` are signs of x - y.
  void relate(Alternatives& alternatives, ValueNumber x, ValueNumber y, const IntervalSet& wanted);
  /// Goes back over an assignment of `value` to `place`, which is a variable, a load or a temporary.
  void substitute(Alternatives& alternatives, ValueNumber place, ValueNumber value);

  /// These drop the constraints that mention one of some variables or its address, a part, or anything that
  /// has a number of its own.
  void forget_variables(Alternatives& alternatives, Variable first, Variable end) const;
  void forget_memory(Alternatives& alternatives, const std::function<bool(ValueNumber part)>& changes) const;
  void forget_unknowns(Alternatives& alternatives) const;

  /// Notes the bounds of the constraints that `add` makes.
  void record_thresholds(const std::function<void()>& add);
  const Thresholds& thresholds() const { return thresholds_; }

 private:
  // A filter for what an expression mentions, and its number of terms.
  struct Outline {
    std::uint64_t mentions = 0;
    std::uint32_t size = 1;
  };

  ValueNumber make(const ValueNumbers::Node& node, std::span<const ValueNumber> operands);
  std::optional<ValueNumber> simplify_mask(const ValueNumbers::Node& node,
                                           std::span<const ValueNumber> operands);
  std::optional<std::int64_t> constant(ValueNumber n) const;
  IntervalSet computed(ValueNumber n, const Conjunction& given) const;
  IntervalSet masked(ValueNumber x, std::int64_t mask, const Conjunction& given) const;
  IntervalSet signs(ValueNumber x, ValueNumber y, const Conjunction& given) const;
  bool require_of_operand(Alternatives& alternatives, ValueNumber n, const IntervalSet& wanted);
  bool constrain(Conjunction& conjunction, Constraint constraint) const;
  bool mentions(ValueNumber n, std::uint64_t filter, const std::function<bool(ValueNumber)>& is_part) const;
  void forget(Alternatives& alternatives, std::uint64_t filter,
              const std::function<bool(ValueNumber)>& is_part) const;
  ValueNumber replaced(ValueNumber n, ValueNumber place, ValueNumber value);

  const Effects& effects_;
  std::function<CallResult(const Term&)> calls_;
  ValueNumbers numbers_;
  std::vector<Outline> outlines_;
  std::vector<ValueNumber> of_term_;
  Thresholds thresholds_;
  bool recording_ = false;
};

}  // namespace nestflow
