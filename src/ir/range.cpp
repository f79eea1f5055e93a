#include "nestflow/ir/range.hpp"

#include <array>
#include <bit>
#include <initializer_list>

namespace nestflow {
namespace {

__extension__ using Exact = __int128;

constexpr std::int64_t least_integer = Range::bottom().low();
constexpr std::int64_t greatest_integer = Range::bottom().high();

// The numbers that a range stands for, before anything wraps.
struct ExactBounds {
  Exact low, high;
  bool empty() const { return low > high; }
  bool single() const { return low == high; }
};

ExactBounds limits(Type type) {
  const Exact half = Exact{1} << (type.bits() - 1);
  return type.is_signed() ? ExactBounds{-half, half - 1} : ExactBounds{0, (2 * half) - 1};
}

ExactBounds exact(Type type, const Range& x) {
  if (type == Type{} || x == Range::top()) return {x.low(), x.high()};
  const ExactBounds all = limits(type);
  if (all.high > greatest_integer && x.low() < 0) {
    return x.high() < 0 ? ExactBounds{all.high + 1 + x.low(), all.high + 1 + x.high()} : all;
  }
  return {std::max<Exact>(x.low(), all.low), std::min<Exact>(x.high(), all.high)};
}

// The bounds lie within one type.
Range stored(ExactBounds x) {
  if (x.empty()) return Range::top();
  if (x.low <= greatest_integer && x.high > greatest_integer) return Range::bottom();
  return {static_cast<std::int64_t>(x.low), static_cast<std::int64_t>(x.high)};
}

// It is the whole type unless both bounds wrap alike.
Range wrapped(Type type, ExactBounds x) {
  const ExactBounds all = limits(type);
  if (x.low >= all.low && x.high <= all.high) return stored(x);
  const Exact turns = (x.low - all.low) >> type.bits();
  if (turns != (x.high - all.low) >> type.bits()) return stored(all);
  const Exact shift = turns * (Exact{1} << type.bits());
  return stored({x.low - shift, x.high - shift});
}

// The range of an operator's results, from the extreme ones.
Range results(Type type, std::initializer_list<Exact> corners) {
  const auto [low, high] = std::minmax(corners);
  if (type.kind() != Type::Kind::signed_integer) return wrapped(type, {low, high});
  const ExactBounds all = limits(type);
  return stored(low < all.low || high > all.high ? all : ExactBounds{low, high});
}

Range products(Type type, ExactBounds x, ExactBounds y) {
  // Only here can a product be too large for `Exact`.
  if (x.high > greatest_integer || y.high > greatest_integer) {
    if (std::min(x.high, y.high) <= 1) return results(type, {x.low * y.low, x.high * y.high});
    if (!x.single() || !y.single()) return Range::bottom();
    const std::uint64_t wrapped = static_cast<std::uint64_t>(x.low) * static_cast<std::uint64_t>(y.low);
    return stored({Exact{wrapped}, Exact{wrapped}});
  }
  return results(type, {x.low * y.low, x.low * y.high, x.high * y.low, x.high * y.high});
}

// The divisors have one sign.
Range quotients(Type type, ExactBounds x, ExactBounds y) {
  if (y.empty()) return Range::top();
  return results(type, {x.low / y.low, x.low / y.high, x.high / y.low, x.high / y.high});
}

Range remainders(ExactBounds x, ExactBounds y) {
  if (y.low == 0 && y.high == 0) return Range::top();
  if (x.single() && y.single()) return stored({x.low % y.low, x.low % y.low});
  const Exact smallest_divisor = std::max({Exact{1}, y.low, -y.high});
  if (-smallest_divisor < x.low && x.high < smallest_divisor) return stored(x);
  const Exact most = std::max(-y.low, y.high) - 1;
  return stored({std::clamp<Exact>(x.low, -most, 0), std::clamp<Exact>(x.high, 0, most)});
}

Range shifts(Op op, Type type, ExactBounds x, const Range& count) {
  if (count.low() < 0 || count.high() >= type.bits()) return interval::all(type);
  if (op == Op::shift_right) {
    return results(
        type, {x.low >> count.low(), x.low >> count.high(), x.high >> count.low(), x.high >> count.high()});
  }
  return products(type, x, {Exact{1} << count.low(), Exact{1} << count.high()});
}

Range bit_patterns(Op op, Type type, ExactBounds x, ExactBounds y) {
  if (x.single() && y.single()) {
    const Exact either = op == Op::bit_or ? x.low | y.low : x.low ^ y.low;
    return results(type, {op == Op::bit_and ? x.low & y.low : either});
  }
  if (x.low < 0 && y.low < 0) return interval::all(type);
  if (op == Op::bit_and)
    return stored({0, std::min(x.low < 0 ? y.high : x.high, y.low < 0 ? x.high : y.high)});
  if (x.low < 0 || y.low < 0) return interval::all(type);
  const Exact ones = (Exact{1} << std::bit_width(static_cast<std::uint64_t>(x.high | y.high))) - 1;
  return stored({op == Op::bit_or ? std::max(x.low, y.low) : 0, ones});
}

ExactBounds satisfying(Op comparison, ExactBounds x, ExactBounds y) {
  switch (comparison) {
    case Op::equal: return {std::max(x.low, y.low), std::min(x.high, y.high)};
    case Op::less: return {x.low, std::min(x.high, y.high - 1)};
    case Op::less_equal: return {x.low, std::min(x.high, y.high)};
    case Op::greater: return {std::max(x.low, y.low + 1), x.high};
    case Op::greater_equal: return {std::max(x.low, y.low), x.high};
    default:
      return y.single() ? ExactBounds{x.low + (x.low == y.low ? 1 : 0), x.high - (x.high == y.low ? 1 : 0)}
                        : x;
  }
}

}  // namespace

// Going straight to the ends would make the next `i + 1` wrap, and lose the other bound for good. The
// thresholds leave room for a product and for one more step.
void Range::widen(const Range& lower) {
  constexpr std::int64_t half_word = std::int64_t{1} << 31;
  constexpr std::array<std::int64_t, 4> lows{0, -half_word, least_integer + 1, least_integer};
  constexpr std::array<std::int64_t, 4> highs{0, half_word - 1, greatest_integer - 1, greatest_integer};
  // The first growth is free, which keeps the bounds of a variable that takes just two values.
  if (low_ >= high_) *this = lower;
  if (lower.low_ < low_) low_ = *std::ranges::find_if(lows, [&](auto t) { return t <= lower.low_; });
  if (lower.high_ > high_) high_ = *std::ranges::find_if(highs, [&](auto t) { return t >= lower.high_; });
}

Range interval::all(Type type) { return type.is_integral() ? stored(limits(type)) : Range::bottom(); }

Range interval::apply(Op op, Type type, const Range& x, const Range& y) {
  if (x == Range::top() || y == Range::top()) return Range::top();
  if (!type.is_integral()) return is_comparison(op) ? Range(0, 1) : Range::bottom();
  const ExactBounds a = exact(type, x);
  if (a.empty()) return Range::top();
  if (op == Op::shift_left || op == Op::shift_right) return shifts(op, type, a, y);
  const ExactBounds b = exact(type, y);
  if (b.empty()) return Range::top();
  switch (op) {
    case Op::add: return results(type, {a.low + b.low, a.high + b.high});
    case Op::subtract: return results(type, {a.low - b.high, a.high - b.low});
    case Op::multiply: return products(type, a, b);
    case Op::divide: {
      Range result = quotients(type, a, {b.low, std::min<Exact>(b.high, -1)});
      result.meet(quotients(type, a, {std::max<Exact>(b.low, 1), b.high}));
      return result;
    }
    case Op::remainder: return remainders(a, b);
    case Op::bit_and:
    case Op::bit_or:
    case Op::bit_xor: return bit_patterns(op, type, a, b);
    default: return {satisfying(negated(op), a, b).empty() ? 1 : 0, satisfying(op, a, b).empty() ? 0 : 1};
  }
}

Range interval::apply(Op op, Type type, const Range& x) {
  if (x == Range::top() || !type.is_integral()) return x == Range::top() ? x : Range::bottom();
  const ExactBounds a = exact(type, x);
  if (a.empty()) return Range::top();
  return op == Op::negate ? results(type, {-a.low, -a.high}) : results(type, {~a.low, ~a.high});
}

Range interval::convert(Type from, Type to, const Range& x) {
  if (x == Range::top()) return x;
  if (!from.is_integral() || !to.is_integral()) return all(to);
  const ExactBounds a = exact(from, x);
  return a.empty() ? Range::top() : wrapped(to, a);
}

Range interval::refine(Op comparison, Type type, const Range& x, const Range& y) {
  if (x == Range::top() || y == Range::top()) return Range::top();
  if (!type.is_integral()) return x;
  Range kept = stored(satisfying(comparison, exact(type, x), exact(type, y)));
  kept.join(x);
  return kept;
}

}  // namespace nestflow
