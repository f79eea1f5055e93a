// What a variable holds while a program runs, and what the operators make of it.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>

#include "nestflow/ir/effects.hpp"

namespace nestflow {

/// An integer, or a channel by its number.
struct Datum {
  std::int64_t number = 0;
  bool channel = false;
  auto operator<=>(const Datum&) const = default;
};

/// `x op y` for one of `+ - * / %` or a comparison. Nothing on a run-time error: a zero divisor, or a
/// channel under an operator other than `=` and `<>`. O(1).
constexpr std::optional<std::int64_t> compute(Op op, Datum x, Datum y) {
  if (op == Op::equal) return x == y;
  if (op == Op::unequal) return x != y;
  if (x.channel || y.channel) return std::nullopt;
  const auto a = static_cast<std::uint64_t>(x.number);
  const auto b = static_cast<std::uint64_t>(y.number);
  switch (op) {
    case Op::add: return static_cast<std::int64_t>(a + b);
    case Op::subtract: return static_cast<std::int64_t>(a - b);
    case Op::multiply: return static_cast<std::int64_t>(a * b);
    // The processor traps on the least integer divided by -1.
    case Op::divide:
      if (y.number == 0) return std::nullopt;
      return y.number == -1 ? static_cast<std::int64_t>(0 - a) : x.number / y.number;
    case Op::remainder:
      if (y.number == 0) return std::nullopt;
      return y.number == -1 ? 0 : x.number % y.number;
    case Op::less: return x.number < y.number;
    case Op::less_equal: return x.number <= y.number;
    case Op::greater: return x.number > y.number;
    case Op::greater_equal: return x.number >= y.number;
    default: detail::fail("compute takes an arithmetic operator or a comparison");
  }
}

}  // namespace nestflow
