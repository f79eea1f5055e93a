// Expressions as text, with spaces around operators and the fewest parentheses.
#pragma once

#include <span>
#include <string>

#include "optimize/draft.hpp"

namespace nestflow::optimize {

std::string spell(const Program& program, const Draft& draft, std::span<const Term> expression);
inline std::string spell(const Program& program, const Draft& draft, Expression top) {
  return spell(program, draft, draft.procedure.effects.terms(top));
}

}  // namespace nestflow::optimize
