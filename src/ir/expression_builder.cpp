#include "nestflow/ir/builder.hpp"

namespace nestflow {

Operand ExpressionBuilder::binary(Op op, Operand x, Operand y) {
  Type type = term(x).type;
  // A truth value is an integer, whatever is compared.
  if (op >= Op::equal && op <= Op::logical_or && (!type.is_integral() || type.bits() == 1)) type = {};
  return make({.op = op, .type = type}, {x, y});
}

Operand ExpressionBuilder::make(Term top, std::span<const Operand> below) {
  std::uint64_t size = 1;
  for (const Operand operand : below) size += term(operand).size;
  if (size >= none) detail::fail("an expression has 2^32 terms or more");
  top.size = static_cast<std::uint32_t>(size);
  nodes_.push_back({top, static_cast<std::uint32_t>(operands_.size())});
  for (const Operand operand : below) operands_.push_back(operand);
  return static_cast<Operand>(nodes_.size() - 1);
}

std::span<const Operand> ExpressionBuilder::operands(Operand x) const {
  const std::size_t k = static_cast<std::uint32_t>(x);
  const std::size_t end = k + 1 < nodes_.size() ? nodes_[k + 1].first_operand : operands_.size();
  return std::span(operands_).first(end).subspan(nodes_[k].first_operand);
}

Expression ExpressionBuilder::append(Operand x) {
  Expression top = none;
  for (stack_.emplace_back(x, 0); !stack_.empty();) {
    const Operand at = stack_.back().first;
    const std::uint32_t next = stack_.back().second++;
    if (const std::span<const Operand> below = operands(at); next < below.size()) {
      stack_.emplace_back(below[next], 0);
    } else {
      top = effects_->add_term(term(at));
      stack_.pop_back();
    }
  }
  return top;
}

Effect ExpressionBuilder::evaluate(Operand x, Role role) {
  const auto first = static_cast<std::uint32_t>(effects_->terms().size());
  const Expression top = append(x);
  return {.role = role, .first_term = first, .end_term = top + 1, .value = top};
}

Effect ExpressionBuilder::assign(Variable target, Operand value, Position position) {
  Effect effect = evaluate(value);
  effect.target = target;
  effect.target_position = position;
  return effect;
}

Effect ExpressionBuilder::store(Operand place, Operand value) {
  if (term(place).op != Op::load && term(place).op != Op::temporary) {
    detail::fail("a store's place must be a load or a temporary");
  }
  Effect effect = evaluate(value);
  effect.place = append(place);
  effect.end_term = effect.place + 1;
  effect.target_position = term(place).position;
  return effect;
}

Effect ExpressionBuilder::selection(Operand value, std::span<const Case> cases) {
  Effect effect = evaluate(value, Role::selection);
  effect.first_case = static_cast<std::uint32_t>(effects_->cases().size());
  for (const Case& selector : cases) effects_->add_case(selector);
  effect.end_case = static_cast<std::uint32_t>(effects_->cases().size());
  return effect;
}

void ExpressionBuilder::clear() {
  nodes_.clear();
  operands_.clear();
}

}  // namespace nestflow
