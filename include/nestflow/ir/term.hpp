// The nodes of expressions, and their types.
#pragma once

#include <compare>
#include <cstdint>
#include <string>

#include "nestflow/basics.hpp"

namespace nestflow {

/// Lines and columns count from 1, columns in code points. Line 0 means no position.
struct Position {
  std::uint32_t line = 0;
  std::uint32_t column = 0;
  auto operator<=>(const Position&) const = default;
};

/// As "line:column".
inline std::string to_string(Position position) {
  return std::to_string(position.line) + ":" + std::to_string(position.column);
}

using Variable = std::uint32_t;
/// The index of an expression's last term, which is its top operator.
using Expression = std::uint32_t;

/// The type of a value. The default is Nest's: 64 bits, signed, and wrapping.
///
/// A value of up to 64 bits is kept in a `std::int64_t`, so an unsigned one from 2^63 up looks negative
/// there. Analyses know nothing of the values of wider integers.
class Type {
 public:
  enum class Kind : std::uint8_t {
    wrapping,          ///< a signed integer that wraps
    signed_integer,    ///< an overflow may give any value
    unsigned_integer,  ///< wraps
    pointer,           ///< compares as an unsigned integer
    floating,
    opaque  ///< an array, a structure, or no value at all
  };

  constexpr Type() = default;
  /// A width beyond 8,191 bits is recorded as that.
  constexpr Type(Kind of_kind, std::uint64_t width)
      : code_(static_cast<std::uint16_t>((width < widest ? width : widest) * kinds +
                                         static_cast<unsigned>(of_kind))) {}
  static constexpr Type opaque() { return {Kind::opaque, 0}; }

  constexpr Kind kind() const { return static_cast<Kind>(code_ % kinds); }
  constexpr unsigned bits() const { return code_ / kinds; }
  constexpr bool is_signed() const { return kind() <= Kind::signed_integer; }
  /// Whether it is an integer or a pointer whose values fit a `std::int64_t`.
  constexpr bool is_integral() const { return kind() <= Kind::pointer && bits() - 1 < 64; }
  auto operator<=>(const Type&) const = default;

 private:
  static constexpr unsigned kinds = 8;
  static constexpr std::uint64_t widest = 8191;
  std::uint16_t code_ = 64 * kinds;
};

/// Whether both are integral, and converting changes no value.
constexpr bool keeps_values(Type from, Type to) {
  if (!from.is_integral() || !to.is_integral()) return false;
  return from.is_signed() == to.is_signed() ? from.bits() <= to.bits()
                                            : to.is_signed() && from.bits() < to.bits();
}

/// A value of an integral type, in decimal.
inline std::string to_string(std::int64_t value, Type type) {
  return type.is_signed() ? std::to_string(value) : std::to_string(static_cast<std::uint64_t>(value));
}

/// Arithmetic is that of the term's type, which its operands have too, but for the count of a shift. A
/// comparison is made in the type of its operands. No operator changes a variable: see `Access` for calls.
enum class Op : std::uint8_t {
  integer,
  variable,
  channel,
  negate,
  logical_not,
  add,
  subtract,
  multiply,
  divide,
  remainder,
  equal,
  unequal,
  less,
  less_equal,
  greater,
  greater_equal,
  logical_and,  ///< may skip its right side, as `logical_or` may
  logical_or,
  cell,  ///< reads a global array of Nest
  call,  ///< its operands are the arguments
  bit_and,
  bit_or,
  bit_xor,
  shift_left,
  shift_right,
  bit_not,
  convert,        ///< to the term's type, wrapping if the value does not fit
  select,         ///< `a ? b : c`, which skips one of `b` and `c`
  real,           ///< a floating constant; `value` has the bits of a `double`
  assigned,       ///< what the variable `value` has just been given; unlike `variable`, it is no use of it
  temporary,      ///< what the latest action whose `place` has this number put there
  unknown,        ///< evaluates its operands, and may yield another value each time
  call_indirect,  ///< its first operand is the callee
  address,        ///< of the variable `value`
  symbol,         ///< the address of the global variable or function whose name has the number `value`
  field,          ///< the address `value` bits after its operand
  element,        ///< its left operand, moved by as many elements as its right one says; see `Term::value`
  load,           ///< the `value` bits at the address that its operand gives, or 0 if the size is unknown
  shared          ///< the variable `value`, which other processes may change: see `Effects::share`
};

/// Whether `op` is one of `+ - * / %`.
constexpr bool is_arithmetic(Op op) { return op >= Op::add && op <= Op::remainder; }
/// Whether `op` is one of `= <> < <= > >=`.
constexpr bool is_comparison(Op op) { return op >= Op::equal && op <= Op::greater_equal; }
/// Whether `op` is one of `& | ^ << >>`.
constexpr bool is_bitwise(Op op) { return op >= Op::bit_and && op <= Op::shift_right; }

/// The comparison of integers that holds when `op` fails.
constexpr Op negated(Op op) {
  switch (op) {
    case Op::equal: return Op::unequal;
    case Op::unequal: return Op::equal;
    case Op::less: return Op::greater_equal;
    case Op::less_equal: return Op::greater;
    case Op::greater: return Op::less_equal;
    default: return Op::less;
  }
}

/// The same comparison with its operands exchanged.
constexpr Op mirrored(Op op) {
  switch (op) {
    case Op::less: return Op::greater;
    case Op::less_equal: return Op::greater_equal;
    case Op::greater: return Op::less;
    case Op::greater_equal: return Op::less_equal;
    default: return op;
  }
}

/// One node of an expression. Terms are stored in postorder, so a loop over them needs no recursion.
struct Term {
  /// The integer, the `Variable`, the channel's number, or the number of the array's or callee's name. For an
  /// `element` of an array of fixed length that length, and otherwise 0.
  std::int64_t value = 0;
  Position position{};
  /// The number of terms in the expression that this one tops, itself included.
  std::uint32_t size = 1;
  Op op = Op::integer;
  /// The front end made this term up, as the `v + c` of a `for` or an implicit conversion.
  bool hidden = false;
  Type type{};
};

}  // namespace nestflow
