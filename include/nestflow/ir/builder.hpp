// How a front end makes expressions, and the effects that evaluate them.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>
#include <utility>
#include <vector>

#include "nestflow/ir/effects.hpp"

namespace nestflow {

/// An expression that is being built.
enum class Operand : std::uint32_t {};

/// Operands may be made in any order and used any number of times. The functions that return an `Effect` copy
/// them into the `Effects` in postorder:
///
///     effects.add(build.assign(x, build.binary(Op::add, build.variable(y), build.integer(1))));
///
/// Each call is amortized O(the terms that it makes), and none recurses.
class ExpressionBuilder {
 public:
  explicit ExpressionBuilder(Effects& effects) : effects_(&effects) {}

  Operand integer(std::int64_t value, Type type = {}) { return make({.value = value, .type = type}); }
  Operand variable(Variable read, Position position = {}) {
    return make({.value = read, .position = position, .op = Op::variable, .type = effects_->type(read)});
  }
  /// These two have the type of their first operand.
  Operand unary(Op op, Operand x) { return make({.op = op, .type = term(x).type}, {x}); }
  Operand binary(Op op, Operand x, Operand y);
  Operand convert(Type type, Operand x) { return make({.op = Op::convert, .type = type}, {x}); }
  /// `callee` is the number of its name.
  Operand call(std::uint32_t callee, std::span<const Operand> arguments, Type result = {}) {
    return make({.value = callee, .op = Op::call, .type = result}, arguments);
  }
  /// Any term. Its `size` is filled in.
  Operand make(Term top, std::span<const Operand> below = {});
  Operand make(const Term& top, std::initializer_list<Operand> below) {
    return make(top, std::span(below.begin(), below.size()));
  }

  /// These hold until the next operand is made.
  const Term& term(Operand x) const { return nodes_[static_cast<std::uint32_t>(x)].term; }
  std::span<const Operand> operands(Operand x) const;

  /// Its `value` is that of `x`.
  Effect evaluate(Operand x, Role role = Role::plain);
  Effect assign(Variable target, Operand value, Position position = {});
  /// `place` is a `load` or a `temporary`.
  Effect store(Operand place, Operand value);
  Effect test(Operand condition) { return evaluate(condition, Role::condition); }
  /// The cases are sorted by arm.
  Effect selection(Operand value, std::span<const Case> cases);

  /// Forgets all operands, and keeps the memory.
  void clear();

 private:
  struct Node {
    Term term;
    std::uint32_t first_operand;
  };

  Expression append(Operand x);

  Effects* effects_;
  std::vector<Node> nodes_;
  std::vector<Operand> operands_;
  std::vector<std::pair<Operand, std::uint32_t>> stack_;
};

}  // namespace nestflow
