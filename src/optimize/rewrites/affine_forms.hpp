// Writes affine forms as expressions.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>

#include "nestflow/analyses/equations.hpp"
#include "nestflow/ir/builder.hpp"

namespace nestflow::optimize {

// As `2 * x - y + 1`, with `operand_of(variable)` for each variable.
template <class OperandOf>
Operand build_form(ExpressionBuilder& build, const AffineForm& form, OperandOf operand_of) {
  std::optional<Operand> sum;
  // With no `x`, the coefficient is a term by itself.
  const auto add = [&](std::int64_t coefficient, std::optional<Operand> x) {
    const bool minus = sum && coefficient < 0 && coefficient != Range::bottom().low();
    if (minus) coefficient = -coefficient;
    Operand product = build.integer(coefficient);
    if (x) product = coefficient == 1 ? *x : build.binary(Op::multiply, product, *x);
    sum = sum ? build.binary(minus ? Op::subtract : Op::add, *sum, product) : product;
  };
  for (const auto& [variable, coefficient] : form.terms) {
    if (coefficient > 0) add(coefficient, operand_of(variable));
  }
  if (form.constant != 0 || form.terms.empty()) add(form.constant, std::nullopt);
  for (const auto& [variable, coefficient] : form.terms) {
    if (coefficient < 0) add(coefficient, operand_of(variable));
  }
  return *sum;
}

// The operators of that expression.
inline std::uint32_t operations_in(ExpressionBuilder& build, const AffineForm& form) {
  return build.term(build_form(build, form, [&](Variable /*any*/) { return build.integer(0); })).size / 2;
}

}  // namespace nestflow::optimize
