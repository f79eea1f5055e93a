// The control operators, their points and their jumps: what every kind of statement tree has.
#pragma once

#include <cstdint>

namespace nestflow {

/// The control operator that forms a statement. `TreeBuilder` says what each does.
enum class Kind : std::uint8_t {
  simple,
  jump,  ///< `leave`, `goto`, `return`, a throw, or a statement that control never leaves
  sequence,
  choice,  ///< `if` and `case`
  while_loop,
  until_loop,
  for_loop,
  endless_loop,
  custom,
  may_throw,
  try_catch,
  try_finally
};

/// `in` is before a statement and `out` after it, in execution order. `in` of a `while` is its loop head.
/// `until` and `for` have `test`, where their condition is about to be evaluated, and so has `try_catch`,
/// where the throws in its body arrive.
enum class Side : std::uint8_t { in, out, test };

/// What jumps call a statement of a `TreeModel`: any number, or an address.
using JumpLabel = std::uint64_t;
inline constexpr JumpLabel no_label = ~JumpLabel{0};

/// Where a jump of a `TreeModel` goes.
struct Jump {
  enum class Way : std::uint8_t { leave, go_to, raise, stop };

  /// To the end of the innermost statement round it that has this `leave_label`.
  static Jump leave(JumpLabel label) { return {Way::leave, label}; }
  /// To the start of the one statement that has this `goto_label`.
  static Jump go_to(JumpLabel label) { return {Way::go_to, label}; }
  static Jump raise() { return {Way::raise}; }
  static Jump stop() { return {Way::stop}; }

  Way way = Way::stop;
  JumpLabel label = no_label;
};

namespace detail {

constexpr bool is_loop(Kind kind) { return kind >= Kind::while_loop && kind <= Kind::endless_loop; }
constexpr bool is_try(Kind kind) { return kind == Kind::try_catch || kind == Kind::try_finally; }

// Whether entering the loop is its head, so that its action is performed each round.
constexpr bool entered_at_head(Kind kind) { return kind == Kind::while_loop || kind == Kind::endless_loop; }

constexpr bool has_test_point(Kind kind) {
  return kind == Kind::until_loop || kind == Kind::for_loop || kind == Kind::try_catch;
}

}  // namespace detail
}  // namespace nestflow
