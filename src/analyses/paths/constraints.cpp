#include "analyses/paths/constraints.hpp"

#include <algorithm>
#include <iterator>

#include "analyses/paths/mentions.hpp"

namespace nestflow {
namespace {

// A conjunction takes no more than this many constraints. Further ones can still contradict it.
constexpr std::size_t most_constraints = 32;
// A set that has more pieces is widened to its hull.
constexpr std::size_t most_stated_pieces = 256;
constexpr std::size_t most_thresholds = 16;

bool is_truth_valued(Op op) { return op == Op::logical_not || (op >= Op::equal && op <= Op::logical_or); }

void append_alternatives(ConstraintSolver::Alternatives& alternatives, ConstraintSolver::Alternatives more) {
  if (more.empty()) return;
  PathCondition both;
  for (Conjunction& alternative : alternatives) both.add(std::move(alternative));
  for (Conjunction& alternative : more) both.add(std::move(alternative));
  alternatives = both.take();
}

// The values of the type that compare with `bound` as one of `signs` says.
IntervalSet compared_with(std::int64_t bound, const IntervalSet& signs, Type type) {
  constexpr Range all = Range::bottom();
  IntervalSet less = ~IntervalSet(Range(bound, all.high()));
  if (type.is_integral() && !type.is_signed()) {
    less = bound < 0 ? less | Range(0, all.high()) : less & Range(0, all.high());
  }
  IntervalSet wanted = signs.contains(-1) ? less : IntervalSet();
  if (signs.contains(0)) wanted.add({bound, bound});
  return signs.contains(1) ? wanted | ~(less | IntervalSet::of(bound)) : wanted;
}

// The x for which `x + step` is in `sums`.
IntervalSet before_adding(const IntervalSet& sums, std::int64_t step, Type type) {
  const Range all = interval::all(type);
  const auto moved = [&](std::int64_t sum) {
    const auto x =
        static_cast<std::int64_t>(static_cast<std::uint64_t>(sum) - static_cast<std::uint64_t>(step));
    return interval::convert({}, type, {x, x}).low();
  };
  const auto clamped = [&](std::int64_t sum) {
    std::int64_t x = 0;
    if (__builtin_sub_overflow(sum, step, &x)) return step < 0 ? all.high() : all.low();
    return std::clamp(x, all.low(), all.high());
  };
  IntervalSet result;
  const IntervalSet possible = sums & all;
  for (const Range& piece : possible.pieces()) {
    if (type.is_signed()) {
      // Nothing overflows, so an open end stays open.
      result.add({piece.low() == all.low() ? all.low() : clamped(piece.low()),
                  piece.high() == all.high() ? all.high() : clamped(piece.high())});
    } else if (const std::int64_t low = moved(piece.low()), high = moved(piece.high()); low <= high) {
      result.add({low, high});
    } else {
      result = result | Range(low, all.high()) | Range(all.low(), high);
    }
  }
  return result;
}

// The values of `from` that become one of `wanted`, where `to` is no narrower.
IntervalSet before_converting(const IntervalSet& wanted, Type from, Type to) {
  const Range all = interval::all(from);
  const std::int64_t middle = all.low() < 0 ? -1 : all.high() / 2;
  IntervalSet result;
  for (const Range& half : {Range(all.low(), middle), Range(middle + 1, all.high())}) {
    const IntervalSet reached = wanted & interval::convert(from, to, half);
    for (const Range& piece : reached.pieces()) result.add(interval::convert(to, from, piece));
  }
  return result;
}

}  // namespace

void ConstraintSolver::record_thresholds(const std::function<void()>& add) {
  recording_ = true;
  add();
  recording_ = false;
}

// False if the conjunction cannot hold with it.
bool ConstraintSolver::constrain(Conjunction& conjunction, Constraint constraint) const {
  const auto possible = [&](const Constraint& c) {
    return c.other == none ? values(c.subject, conjunction) : signs(c.subject, c.other, conjunction);
  };
  const IntervalSet before = possible(constraint);
  if ((before & constraint.values).empty()) return false;
  if (constraint.values.includes(before)) return true;

  const auto mentioned = [&](const Constraint& c) {
    return outlines_[c.subject].mentions | (c.other == none ? 0 : outlines_[c.other].mentions);
  };
  const std::uint64_t changed = mentioned(constraint);
  std::vector<Constraint>& constraints = conjunction.constraints;
  auto at = std::ranges::lower_bound(constraints, constraint.key(), {}, &Constraint::key);
  if (at != constraints.end() && at->key() == constraint.key()) {
    at->values = at->values & constraint.values;
  } else {
    at = constraints.insert(at, std::move(constraint));
  }
  if (at->values.pieces().size() > most_stated_pieces) at->values = at->values.hull();
  const bool consistent = std::ranges::none_of(constraints, [&](const Constraint& c) {
    return &c != &*at && (mentioned(c) & changed) != 0 && possible(c).empty();
  });
  if (constraints.size() > most_constraints) constraints.erase(at);
  return consistent;
}

// False if the operator cannot be undone.
bool ConstraintSolver::require_of_operand(Alternatives& alternatives, ValueNumber n,
                                          const IntervalSet& wanted) {
  const ValueNumbers::Node node = numbers_[n];
  const std::span<const ValueNumber> operands = numbers_.operands(n);
  if (node.op == Op::convert) {
    const Type from = numbers_[operands[0]].type;
    const bool floats = from.kind() == Type::Kind::floating && node.type.kind() == Type::Kind::floating;
    const bool same = keeps_values(from, node.type) || floats;
    if (same && from.bits() <= node.type.bits()) {
      require(alternatives, operands[0], wanted);
      return true;
    }
    if (!from.is_integral() || !node.type.is_integral()) return false;
    // A truth value fits any type.
    if (from.bits() > node.type.bits() && !is_truth_valued(numbers_[operands[0]].op)) return false;
    require(alternatives, operands[0],
            from.bits() > node.type.bits() ? wanted : before_converting(wanted, from, node.type));
    return true;
  }
  if (node.op == Op::select) {
    Alternatives otherwise = alternatives;
    require_truth(alternatives, operands[0], true);
    require(alternatives, operands[1], wanted);
    require_truth(otherwise, operands[0], false);
    require(otherwise, operands[2], wanted);
    append_alternatives(alternatives, std::move(otherwise));
    return true;
  }
  if ((node.op != Op::add && node.op != Op::subtract) || !node.type.is_integral()) return false;
  const bool leads = node.op == Op::add && constant(operands[0]);
  const std::optional<std::int64_t> step = constant(operands[leads ? 0 : 1]);
  if (!step || *step == Range::bottom().low()) return false;
  require(alternatives, operands[leads ? 1 : 0],
          before_adding(wanted, node.op == Op::add ? *step : -*step, node.type));
  return true;
}

void ConstraintSolver::require(Alternatives& alternatives, ValueNumber n, const IntervalSet& wanted) {
  if (alternatives.empty()) return;
  if (is_truth_valued(numbers_[n].op)) {
    if (wanted.contains(0) != wanted.contains(1)) return require_truth(alternatives, n, wanted.contains(1));
    if (!wanted.contains(0)) alternatives.clear();
    return;
  }
  if (require_of_operand(alternatives, n, wanted)) return;
  // What lies outside the type is let through, so that a set which says nothing is the set of all.
  const IntervalSet stated = wanted | ~IntervalSet(interval::all(numbers_[n].type));
  if (recording_ && thresholds_[n].size() < most_thresholds && stated.pieces().size() < most_thresholds) {
    for (const Range& piece : stated.pieces()) thresholds_[n].insert({piece.low(), piece.high()});
  }
  Alternatives kept;
  for (Conjunction& alternative : alternatives) {
    if (constrain(alternative, {n, none, stated})) kept.push_back(std::move(alternative));
  }
  alternatives = std::move(kept);
}

void ConstraintSolver::relate(Alternatives& alternatives, ValueNumber x, ValueNumber y,
                              const IntervalSet& wanted) {
  if (const auto bound = constant(y))
    return require(alternatives, x, compared_with(*bound, wanted, numbers_[x].type));
  if (constant(x) || x > y) {
    const auto bound = constant(x);
    return bound ? require(alternatives, y, compared_with(*bound, opposite_signs(wanted), numbers_[y].type))
                 : relate(alternatives, y, x, opposite_signs(wanted));
  }
  Alternatives kept;
  for (Conjunction& alternative : alternatives) {
    if (constrain(alternative, {x, y, wanted})) kept.push_back(std::move(alternative));
  }
  alternatives = std::move(kept);
}

void ConstraintSolver::require_truth(Alternatives& alternatives, ValueNumber n, bool truth) {
  const Op op = numbers_[n].op;
  if (alternatives.empty()) return;
  if (!is_truth_valued(op)) return require(alternatives, n, truth ? ~IntervalSet::of(0) : IntervalSet::of(0));
  const std::span<const ValueNumber> operands = numbers_.operands(n);
  if (op == Op::logical_not) return require_truth(alternatives, operands[0], !truth);
  if (is_comparison(op))
    return relate(alternatives, operands[0], operands[1], signs_for(truth ? op : negated(op)));
  if (truth == (op == Op::logical_and)) {
    require_truth(alternatives, operands[0], truth);
    return require_truth(alternatives, operands[1], truth);
  }
  Alternatives by_right = alternatives;
  require_truth(alternatives, operands[0], truth);
  require_truth(by_right, operands[1], truth);
  append_alternatives(alternatives, std::move(by_right));
}

bool ConstraintSolver::mentions(ValueNumber n, std::uint64_t filter,
                                const std::function<bool(ValueNumber)>& is_part) const {
  if (n == none || (outlines_[n].mentions & filter) == 0) return false;
  return is_part(n) || std::ranges::any_of(numbers_.operands(n), [&](ValueNumber below) {
           return mentions(below, filter, is_part);
         });
}

void ConstraintSolver::forget(Alternatives& alternatives, std::uint64_t filter,
                              const std::function<bool(ValueNumber)>& is_part) const {
  for (Conjunction& alternative : alternatives) {
    std::erase_if(alternative.constraints, [&](const Constraint& c) {
      return mentions(c.subject, filter, is_part) || mentions(c.other, filter, is_part);
    });
  }
}

void ConstraintSolver::forget_variables(Alternatives& alternatives, Variable first, Variable end) const {
  const auto among = [&](ValueNumber n, Op op) {
    return numbers_[n].op == op && first <= numbers_[n].value && numbers_[n].value < end;
  };
  const std::function<bool(ValueNumber)> is_address = [&](ValueNumber n) { return among(n, Op::address); };
  const std::uint64_t filter =
      end == first + 1 ? mention_of({Op::variable, {}, first}) : mentions_temporary - 1;
  forget(alternatives, filter, [&](ValueNumber n) {
    const Op op = numbers_[n].op;
    return among(n, Op::variable) || ((op == Op::load || op == Op::call) && mentions(n, filter, is_address));
  });
}

void ConstraintSolver::forget_memory(Alternatives& alternatives,
                                     const std::function<bool(ValueNumber)>& changes) const {
  forget(alternatives, mentions_memory,
         [&](ValueNumber n) { return mention_of(numbers_[n]) == mentions_memory && changes(n); });
}

void ConstraintSolver::forget_unknowns(Alternatives& alternatives) const {
  forget(alternatives, mentions_unknown, [](ValueNumber /*part*/) { return true; });
}

ValueNumber ConstraintSolver::replaced(ValueNumber n, ValueNumber place, ValueNumber value) {
  if (n == place) return value;
  if (n == none || (outlines_[n].mentions & outlines_[place].mentions) == 0) return n;
  const std::span<const ValueNumber> below = numbers_.operands(n);
  boost::container::small_vector<ValueNumber, 4> operands(below.begin(), below.end());
  for (ValueNumber& operand : operands) operand = replaced(operand, place, value);
  const ValueNumbers::Node node = numbers_[n];
  return make(node, {operands.data(), operands.size()});
}

void ConstraintSolver::substitute(Alternatives& alternatives, ValueNumber place, ValueNumber value) {
  const std::function<bool(ValueNumber)> is_place = [&](ValueNumber n) { return n == place; };
  const auto has_place = [&](ValueNumber n) { return mentions(n, outlines_[place].mentions, is_place); };
  const auto is_touched = [&](const Constraint& c) { return has_place(c.subject) || has_place(c.other); };
  // With `i = i + 1` in a loop an expression would grow in each round, so only the place itself is followed.
  const bool recurs = has_place(value);
  const auto grows = [&](ValueNumber n, ValueNumber replacement) {
    if (n == none || outlines_[replacement].size <= outlines_[n].size) return false;
    while (numbers_[n].op == Op::convert) n = numbers_.operands(n)[0];
    return recurs && n != place;
  };
  Alternatives split;
  for (auto next = alternatives.begin(); next != alternatives.end();) {
    if (std::ranges::none_of(next->constraints, is_touched)) {
      ++next;
      continue;
    }
    const Conjunction after = std::move(*next);
    next = alternatives.erase(next);
    Alternatives before{{.declared = after.declared}};
    std::ranges::remove_copy_if(after.constraints, std::back_inserter(before[0].constraints), is_touched);
    for (const Constraint& c : after.constraints) {
      if (!is_touched(c)) continue;
      const ValueNumber x = replaced(c.subject, place, value);
      const ValueNumber y = replaced(c.other, place, value);
      if (grows(c.subject, x) || grows(c.other, y)) continue;
      if (outlines_[x].size + (y == none ? 0 : outlines_[y].size) > most_constrained_terms) continue;
      y == none ? require(before, x, c.values) : relate(before, x, y, c.values);
    }
    std::ranges::move(before, std::back_inserter(split));
  }
  append_alternatives(alternatives, std::move(split));
}

}  // namespace nestflow
