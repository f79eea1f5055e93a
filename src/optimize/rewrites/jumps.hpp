// What the rewrites ask about jumps.
#pragma once

#include "optimize/editor.hpp"

namespace nestflow::optimize {

// Whether a jump does nothing but go where control would go without it.
bool falls_to_target(const Editor& editor, Handle jump);

}  // namespace nestflow::optimize
