// What the tests and assignments along a path say, so far as it takes to see that they contradict each other.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <string>
#include <unordered_map>
#include <vector>

#include "nestflow/analyses/effects.hpp"

namespace nestflow::check {

struct Span {
  std::int64_t low = std::numeric_limits<std::int64_t>::min();
  std::int64_t high = std::numeric_limits<std::int64_t>::max();

  bool covers(Span other) const { return low <= other.low && other.high <= high; }
  bool misses(Span other) const { return high < other.low || other.high < low; }
  Span hull(Span other) const { return {std::min(low, other.low), std::max(high, other.high)}; }
  bool operator==(const Span&) const = default;
};

/// An expression's value lies inside a span, or outside it. For a comparison the value is the sign of the
/// difference of its operands, so that `a < b`, `b > a` and `a >= b` are about the same thing.
struct Claim {
  /// The first expression that was seen with this text.
  Expression subject = none;
  bool inside = true;
  Span span{};
  bool operator==(const Claim&) const = default;
};

using Claims = std::vector<Claim>;

/// Keeps what holds of `other` too. Tells whether anything was lost.
bool weaken(Claims& claims, const Claims& other);

/// A heuristic: it takes integers for unbounded and memory for unaliased, so it may only hide warnings.
class Guards {
 public:
  explicit Guards(const Effects& effects);

  void perform(Action action, Claims& claims);
  /// False if the arm contradicts the claims.
  bool assume(Action test, std::uint32_t arm, Claims& claims);
  /// Whether the `and`s and `or`s around a term of this action let it be evaluated.
  bool evaluates(Action action, Expression term, Claims claims);

 private:
  Expression subject(Expression e);
  std::string text(Expression e) const;
  Span span(Expression e, const Claims& claims);
  bool add(Expression e, bool inside, Span span, Claims& claims);
  void make_room(Expression about, Claims& claims) const;
  bool narrow(Expression e, Span now, bool inside, Span span, Claims& claims);
  bool orders(Expression e, Op op, Claims& claims);
  bool holds(Expression e, bool truth, Claims& claims);
  bool operands_hold(Expression e, bool truth, Claims& claims);
  bool compares(Op op, Expression left, Expression right, Claims& claims);
  bool selects(const Effect& effect, std::uint32_t arm, Claims& claims);

  const Effects& effects_;
  std::vector<bool> tested_;
  std::vector<Expression> variable_terms_;
  std::unordered_map<Expression, Expression> subjects_;
  std::unordered_map<std::string, Expression> texts_;
};

}  // namespace nestflow::check
