#include "nestflow/analyses/ranges.hpp"

#include <array>
#include <initializer_list>

namespace nestflow {
namespace {

__extension__ using Exact = __int128;

constexpr std::int64_t least_integer = Range::bottom().low();
constexpr std::int64_t greatest_integer = Range::bottom().high();

// The range of exact results once they wrap. It is all integers unless they wrap alike.
Range wrapped(std::initializer_list<Exact> corners) {
  const auto [low, high] = std::minmax(corners);
  if ((low - least_integer) >> 64 != (high - least_integer) >> 64) return Range::bottom();
  return {static_cast<std::int64_t>(low), static_cast<std::int64_t>(high)};
}

// The divisors have one sign.
Range quotients(const Range& x, const Range& y) {
  if (y == Range::top()) return y;
  const auto over = [](std::int64_t a, std::int64_t b) { return b == -1 ? -Exact{a} : Exact{a / b}; };
  return wrapped(
      {over(x.low(), y.low()), over(x.low(), y.high()), over(x.high(), y.low()), over(x.high(), y.high())});
}

Range remainders(const Range& x, const Range& y) {
  if (y == Range(0, 0)) return Range::top();
  if (x.low() == x.high() && y.low() == y.high()) {
    return RangeDomain::of({*compute(Op::remainder, {x.low()}, {y.low()})});
  }
  const Exact smallest_divisor = std::max({Exact{1}, Exact{y.low()}, -Exact{y.high()}});
  if (-smallest_divisor < x.low() && x.high() < smallest_divisor) return x;
  const auto most = static_cast<std::int64_t>(std::max(-Exact{y.low()}, Exact{y.high()}) - 1);
  return {std::clamp<std::int64_t>(x.low(), -most, 0), std::clamp<std::int64_t>(x.high(), 0, most)};
}

bool can_compare(Op comparison, Range x, const Range& y) {
  RangeDomain::refine(comparison, x, y);
  return x != Range::top();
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

Range RangeDomain::apply(Op op, const Range& x, const Range& y) {
  const Exact low = x.low();
  const Exact high = x.high();
  switch (op) {
    case Op::add: return wrapped({low + y.low(), high + y.high()});
    case Op::subtract: return wrapped({low - y.high(), high - y.low()});
    case Op::multiply: return wrapped({low * y.low(), low * y.high(), high * y.low(), high * y.high()});
    case Op::divide: {
      Range result = quotients(x, {y.low(), std::min<std::int64_t>(y.high(), -1)});
      result.meet(quotients(x, {std::max<std::int64_t>(y.low(), 1), y.high()}));
      return result;
    }
    case Op::remainder: return remainders(x, y);
    default: return {can_compare(detail::negated(op), x, y) ? 0 : 1, can_compare(op, x, y) ? 1 : 0};
  }
}

void RangeDomain::refine(Op comparison, Range& x, const Range& y) {
  switch (comparison) {
    case Op::equal: x.join(y); break;
    case Op::less:
      x.join(y.high() == least_integer ? Range::top() : Range(least_integer, y.high() - 1));
      break;
    case Op::less_equal: x.join({least_integer, y.high()}); break;
    case Op::greater:
      x.join(y.low() == greatest_integer ? Range::top() : Range(y.low() + 1, greatest_integer));
      break;
    case Op::greater_equal: x.join({y.low(), greatest_integer}); break;
    default:
      // The bottom may be a channel, which differs from every integer.
      if (y.low() != y.high() || x == Range::bottom()) break;
      if (x.low() == y.low()) {
        refine(Op::greater, x, y);
      } else if (x.high() == y.high()) {
        refine(Op::less, x, y);
      }
  }
}

template class ValueAnalysis<RangeDomain>;

}  // namespace nestflow
