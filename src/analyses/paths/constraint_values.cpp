// The numbers of expressions, and the values that constraints leave them.
#include <array>
#include <bit>

#include "analyses/memory/function_summary.hpp"
#include "analyses/paths/constraints.hpp"
#include "analyses/paths/mentions.hpp"

namespace nestflow {
namespace {

// Sets with more pieces than this are computed with as their hulls.
constexpr std::size_t most_pieces = 4;

IntervalSet::Pieces few_pieces(const IntervalSet& set) {
  return set.pieces().size() <= most_pieces ? set.pieces() : IntervalSet::Pieces{set.hull()};
}

IntervalSet truth_values(bool can_hold, bool can_fail) { return Range(can_fail ? 0 : 1, can_hold ? 1 : 0); }

bool can_hold(const IntervalSet& values) { return !IntervalSet::of(0).includes(values); }

}  // namespace

// Simplifies `(flags | bits) & mask`, and the same with `^` or `&`, if all of the mask's bits fare alike.
std::optional<ValueNumber> ConstraintSolver::simplify_mask(const ValueNumbers::Node& node,
                                                           std::span<const ValueNumber> operands) {
  if (node.op != Op::bit_and) return std::nullopt;
  const Op inner = numbers_[operands[0]].op;
  if (inner != Op::bit_and && inner != Op::bit_or && inner != Op::bit_xor) return std::nullopt;
  const std::optional<std::int64_t> mask = constant(operands[1]);
  const std::optional<std::int64_t> bits = constant(numbers_.operands(operands[0])[1]);
  if (!mask || !bits) return std::nullopt;
  const std::int64_t changed = (inner == Op::bit_and ? ~*bits : *bits) & *mask;
  if (changed == 0) return make(node, std::array{numbers_.operands(operands[0])[0], operands[1]});
  if (changed != *mask || inner == Op::bit_xor) return std::nullopt;
  return make({Op::integer, node.type, inner == Op::bit_or ? *mask : 0}, {});
}

ValueNumber ConstraintSolver::make(const ValueNumbers::Node& node, std::span<const ValueNumber> operands) {
  if (const std::optional<ValueNumber> simpler = simplify_mask(node, operands)) return *simpler;
  const ValueNumber n = numbers_.number(node, operands);
  if (n == outlines_.size()) {
    Outline outline{mention_of(numbers_[n])};
    for (const ValueNumber operand : operands) {
      outline.mentions |= outlines_[operand].mentions;
      outline.size += outlines_[operand].size;
    }
    outlines_.push_back(outline);
  }
  if (operands.empty() || outlines_[n].mentions != 0 || !node.type.is_integral()) return n;
  const std::optional<std::int64_t> folded = computed(n, {}).single();
  return folded ? make({Op::integer, node.type, *folded}, {}) : n;
}

ValueNumber ConstraintSolver::number(Expression e) {
  if (of_term_[e] != none) return of_term_[e];
  const std::span<const Term> terms = effects_.terms();
  const Term& term = terms[e];
  const bool is_call = term.op == Op::call || term.op == Op::call_indirect;
  // The limit also bounds every recursion over numbers.
  const bool small = term.size <= most_constrained_terms;
  const CallResult called = is_call && small ? calls_(term) : CallResult{};
  if (called.argument != none) {
    const CallArguments arguments = arguments_of(effects_, e);
    if (called.argument < arguments.size() && terms[arguments[called.argument]].type == term.type)
      return of_term_[e] = number(arguments[called.argument]);
  }
  if (!small || term.op == Op::unknown || term.op == Op::cell || term.op == Op::shared ||
      (is_call && !called.pure)) {
    return of_term_[e] = make({Op::unknown, term.type, e}, {});
  }
  boost::container::small_vector<ValueNumber, 4> operands;
  for (Expression end = e; end > e + 1 - term.size; end -= terms[end - 1].size)
    operands.push_back(number(end - 1));
  std::ranges::reverse(operands);
  return of_term_[e] = make({term.op, term.type, term.value}, {operands.data(), operands.size()});
}

// A floating number stands as an integer that compares alike.
std::optional<std::int64_t> ConstraintSolver::constant(ValueNumber n) const {
  const ValueNumbers::Node& node = numbers_[n];
  if (node.op == Op::real && node.value < 0) return Range::bottom().low() - node.value;
  return node.op == Op::integer || node.op == Op::real ? std::optional(node.value) : std::nullopt;
}

IntervalSet ConstraintSolver::values(ValueNumber n, const Conjunction& given) const {
  const IntervalSet* stated = given.find(n);
  return stated == nullptr ? computed(n, given) : computed(n, given) & *stated;
}

// The values of `x & mask`, as far as the bits of the mask and constraints on other masks of x tell.
IntervalSet ConstraintSolver::masked(ValueNumber x, std::int64_t mask, const Conjunction& given) const {
  constexpr int most_bits_listed = 4;
  auto open = static_cast<std::uint64_t>(mask);
  std::uint64_t ones = 0;
  for (const Constraint& constraint : given.constraints) {
    const std::span<const ValueNumber> sides = numbers_.operands(constraint.subject);
    if (constraint.other != none || numbers_[constraint.subject].op != Op::bit_and || sides[0] != x) continue;
    const std::optional<std::int64_t> bits = constant(sides[1]);
    if (!bits || *bits <= 0 || *bits == mask) continue;
    const bool one_bit = std::has_single_bit(static_cast<std::uint64_t>(*bits));
    const IntervalSet possible = one_bit ? IntervalSet::of(0) | IntervalSet::of(*bits) : Range(0, *bits);
    if (const std::optional<std::int64_t> known = (constraint.values & possible).single()) {
      open &= ~static_cast<std::uint64_t>(*bits);
      ones |= static_cast<std::uint64_t>(*known & mask);
    }
  }
  if (std::popcount(open) > most_bits_listed) {
    return mask < 0 ? Range::bottom()
                    : Range(static_cast<std::int64_t>(ones), static_cast<std::int64_t>(ones | open));
  }
  IntervalSet listed = IntervalSet::of(static_cast<std::int64_t>(ones));
  for (std::uint64_t bits = open; bits != 0; bits = (bits - 1) & open) {
    listed = listed | IntervalSet::of(static_cast<std::int64_t>(ones | bits));
  }
  return listed;
}

// The signs that x - y may have.
IntervalSet ConstraintSolver::signs(ValueNumber x, ValueNumber y, const Conjunction& given) const {
  if (x == y) return IntervalSet::of(0);
  const IntervalSet a = values(x, given);
  const IntervalSet b = values(y, given);
  const Type type = numbers_[x].type.is_integral() ? numbers_[x].type : Type{};
  const auto is_object = [&](ValueNumber n) {
    return numbers_[n].op == Op::address || numbers_[n].op == Op::symbol;
  };
  IntervalSet possible;
  if (interval::apply(Op::less, type, a.hull(), b.hull()).contains(1)) possible.add({-1, -1});
  if (interval::apply(Op::greater, type, a.hull(), b.hull()).contains(1)) possible.add({1, 1});
  if (!(a & b).empty() && !(is_object(x) && is_object(y))) possible.add({0, 0});

  const auto stated = [&](ValueNumber left, ValueNumber right) {
    const IntervalSet* found = given.find(std::min(left, right), std::max(left, right));
    return found == nullptr ? Range(-1, 1) : left < right ? *found : opposite_signs(*found);
  };
  // One step of a counter cannot pass what it was short of.
  const auto after_step = [&](ValueNumber stepped, ValueNumber bound) {
    const Op op = numbers_[stepped].op;
    if (op != Op::add && op != Op::subtract && op != Op::element) return IntervalSet::all();
    const std::optional<std::int64_t> step = constant(numbers_.operands(stepped)[1]);
    if (!step || (*step != 1 && *step != -1)) return IntervalSet::all();
    const std::int64_t way = op == Op::subtract ? -*step : *step;
    const ValueNumber counter = numbers_.operands(stepped)[0];
    const IntervalSet before = counter == bound ? IntervalSet::of(0) : stated(counter, bound);
    IntervalSet after = before.contains(-way) ? IntervalSet::of(-way) | IntervalSet::of(0) : IntervalSet();
    return before == IntervalSet::of(-way) ? after : after | IntervalSet::of(way);
  };
  return possible & stated(x, y) & after_step(x, y) & opposite_signs(after_step(y, x));
}

// What its operator makes of its operands' values.
IntervalSet ConstraintSolver::computed(ValueNumber n, const Conjunction& given) const {
  const ValueNumbers::Node& node = numbers_[n];
  const std::span<const ValueNumber> operands = numbers_.operands(n);
  const Range all = interval::all(node.type);
  if (const std::optional<std::int64_t> fixed = constant(n)) return IntervalSet::of(*fixed);
  if (is_comparison(node.op)) {
    const IntervalSet possible = signs(operands[0], operands[1], given);
    const IntervalSet holding = signs_for(node.op);
    return truth_values(!(possible & holding).empty(), !holding.includes(possible));
  }
  IntervalSet result;
  switch (node.op) {
    case Op::address:
    case Op::symbol:
    case Op::field:
    case Op::element: return Range(1, all.high() - 1);
    case Op::call: return calls_({.value = node.value, .op = Op::call}).values & all;
    case Op::unknown: {
      const Term& term = effects_.terms()[static_cast<Expression>(node.value)];
      return term.op == Op::call ? calls_(term).values & all : all;
    }
    case Op::logical_not:
    case Op::logical_and:
    case Op::logical_or: {
      const IntervalSet a = values(operands[0], given);
      if (node.op == Op::logical_not) return truth_values(a.contains(0), can_hold(a));
      const IntervalSet b = values(operands[1], given);
      return node.op == Op::logical_and
                 ? truth_values(can_hold(a) && can_hold(b), a.contains(0) || b.contains(0))
                 : truth_values(can_hold(a) || can_hold(b), a.contains(0) && b.contains(0));
    }
    case Op::select: {
      const IntervalSet truth = values(operands[0], given);
      if (can_hold(truth)) result = values(operands[1], given);
      return truth.contains(0) ? result | values(operands[2], given) : result;
    }
    case Op::convert:
    case Op::negate:
    case Op::bit_not: {
      const Type from = numbers_[operands[0]].type;
      for (const Range& piece : few_pieces(values(operands[0], given))) {
        result.add(node.op == Op::convert ? interval::convert(from, node.type, piece)
                                          : interval::apply(node.op, node.type, piece));
      }
      return result;
    }
    default: break;
  }
  if (!is_arithmetic(node.op) && !is_bitwise(node.op)) return all;
  const IntervalSet::Pieces right = few_pieces(values(operands[1], given));
  for (const Range& a : few_pieces(values(operands[0], given))) {
    for (const Range& b : right) result.add(interval::apply(node.op, node.type, a, b));
  }
  const std::optional<std::int64_t> mask = node.op == Op::bit_and ? constant(operands[1]) : std::nullopt;
  return mask ? result & masked(operands[0], *mask, given) : result;
}

}  // namespace nestflow
