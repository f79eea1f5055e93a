// The lattice of path conditions: a few alternatives, each a conjunction of constraints.
#pragma once

#include <cstdint>
#include <set>
#include <unordered_map>
#include <utility>
#include <vector>

#include "analyses/paths/interval_set.hpp"
#include "nestflow/ir/value_numbers.hpp"

namespace nestflow {

/// The value of `subject` is one of `values`. With `other`, the sign of their difference is.
struct Constraint {
  ValueNumber subject = none;
  ValueNumber other = none;
  IntervalSet values{};

  std::pair<ValueNumber, ValueNumber> key() const { return {subject, other}; }
  bool operator==(const Constraint&) const = default;
};

struct Conjunction {
  /// Sorted by key.
  std::vector<Constraint> constraints{};
  /// The path passes a declaration of the variable that is asked about, so what assigns it earlier is of no
  /// account.
  bool declared = false;

  /// Null if there is no such constraint.
  const IntervalSet* find(ValueNumber subject, ValueNumber other = none) const;
  bool operator==(const Conjunction&) const = default;
};

/// For each subject, the bounds that tests put on it. Widening stops at them.
using Thresholds = std::unordered_map<ValueNumber, std::set<std::int64_t>>;

/// The top has no alternative, and never holds. An operation may give a condition that holds more often than
/// the exact one, never less.
class PathCondition {
 public:
  /// Beyond this many, the two that are most alike are merged. A higher limit removes more false warnings,
  /// and costs its square.
  static constexpr std::size_t most_alternatives = 8;

  static PathCondition top() { return {}; }
  bool impossible() const { return alternatives_.empty(); }
  const std::vector<Conjunction>& alternatives() const { return alternatives_; }

  /// Tells whether it now holds more often.
  bool add(Conjunction alternative);
  /// Leaves it impossible.
  std::vector<Conjunction> take() {
    widenings_ = 0;
    return std::exchange(alternatives_, {});
  }
  /// Gives an impossible condition these alternatives as they are, and the bounds at which widening stops.
  void put(std::vector<Conjunction> alternatives, const Thresholds& thresholds) {
    alternatives_ = std::move(alternatives);
    thresholds_ = &thresholds;
  }
  /// Drops and merges the alternatives that say nothing of their own.
  void simplify() {
    for (Conjunction& alternative : take()) add(std::move(alternative));
  }

  bool meet(const PathCondition& other);
  void widen(const PathCondition& lower);
  bool operator==(const PathCondition& other) const { return alternatives_ == other.alternatives_; }

 private:
  bool covers(const Conjunction& alternative) const;
  void merge_closest();
  void extrapolate(Conjunction& grown) const;

  std::vector<Conjunction> alternatives_;
  const Thresholds* thresholds_ = nullptr;
  int widenings_ = 0;
};

}  // namespace nestflow
