// Expressions as text, with spaces around operators and the fewest parentheses.
#pragma once

#include <string>

#include "nestflow/analyses/program.hpp"
#include "optimize/terms.hpp"

namespace nestflow::optimize {

// `effects` names the variables.
std::string spell(TermSpan expression, const Effects& effects, const Program& program);

}  // namespace nestflow::optimize
