// C's types as the IR has them, and operands with their constants folded.
#include <bit>

#include "c/clang/translator.hpp"

namespace nestflow::c {

Type Translator::type_of(clang::QualType type) const {
  using enum Type::Kind;
  const clang::Type& plain = *type.getCanonicalType();
  if (plain.isPointerType() || plain.isBlockPointerType() || plain.isNullPtrType()) {
    return {pointer, context_.getTypeSize(&plain)};
  }
  if (plain.isIntegerType()) {
    return {plain.isSignedIntegerOrEnumerationType() ? signed_integer : unsigned_integer,
            context_.getIntWidth(type)};
  }
  return plain.isRealFloatingType() ? Type(floating, context_.getTypeSize(&plain)) : Type::opaque();
}

Operand Translator::constant(const llvm::APInt& bits, Type type) {
  if (!type.is_integral()) return unknown(type);
  const llvm::APInt fitted = bits.sextOrTrunc(type.bits());
  return build_.integer(
      type.is_signed() ? fitted.getSExtValue() : static_cast<std::int64_t>(fitted.getZExtValue()), type);
}

Operand Translator::real(double number, Type type) {
  return build_.make({.value = std::bit_cast<std::int64_t>(number), .op = Op::real, .type = type});
}

Operand Translator::converted(Operand x, Type type, bool hidden) {
  const Term from = build_.term(x);
  if (from.type == type) return x;
  if (type == Type(Type::Kind::unsigned_integer, 1) && from.type != Type::opaque() &&
      !is_comparison(from.op)) {
    // Only `_Bool` is so narrow here: `write` truncates for a bit-field.
    const Operand zero =
        from.type.kind() == Type::Kind::floating ? real(0, from.type) : build_.integer(0, from.type);
    return computed(Op::unequal, type, x, zero, true);
  }
  if (from.op == Op::integer && type.is_integral()) {
    return build_.integer(interval::convert(from.type, type, {from.value, from.value}).low(), type);
  }
  if (type.kind() == Type::Kind::floating &&
      (from.op == Op::real || (from.op == Op::integer && from.type.is_signed()))) {
    return real(from.op == Op::real ? std::bit_cast<double>(from.value) : static_cast<double>(from.value),
                type);
  }
  return build_.make({.op = Op::convert, .hidden = hidden, .type = type}, {x});
}

Operand Translator::computed(Op op, Type type, Operand x, Operand y, bool hidden) {
  const Term& a = build_.term(x);
  const Term& b = build_.term(y);
  if (a.op == Op::integer && b.op == Op::integer) {
    const Range result = interval::apply(op, a.type, {a.value, a.value}, {b.value, b.value});
    if (result.low() == result.high()) return build_.integer(result.low(), type);
  }
  return build_.make({.op = op, .hidden = hidden, .type = type}, {x, y});
}

Operand Translator::element(Operand pointer, Operand index, std::int64_t length, Position position) {
  const Term& offset = build_.term(index);
  if (length == 0 && offset.op == Op::integer && offset.value == 0) return pointer;
  return build_.make(
      {.value = length, .position = position, .op = Op::element, .type = build_.term(pointer).type},
      {pointer, index});
}

Operand Translator::unknown(Type type, llvm::ArrayRef<Operand> operands) {
  return build_.make({.op = Op::unknown, .type = type}, operands);
}

// For what may do anything with its arguments and with memory, as an `asm` or an atomic operation.
Operand Translator::unknown_call(Type type, llvm::ArrayRef<Operand> arguments,
                                 clang::SourceLocation location) {
  return build_.make(
      {.value = symbols_.unknown_function(), .position = at(location), .op = Op::call, .type = type},
      arguments);
}

// Whether evaluating it once more changes nothing, and costs little.
bool Translator::can_repeat(Operand x) const {
  constexpr std::uint32_t most_terms = 64;
  const Term& top = build_.term(x);
  return top.size <= most_terms && top.op != Op::call && top.op != Op::call_indirect &&
         std::ranges::all_of(build_.operands(x), [&](Operand below) { return can_repeat(below); });
}

}  // namespace nestflow::c
