// Expressions as text, with spaces around operators and the fewest parentheses.
#pragma once

#include <string>

#include "optimize/body.hpp"

namespace nestflow::optimize {

std::string spell(TermSpan expression, const Body& body);

}  // namespace nestflow::optimize
