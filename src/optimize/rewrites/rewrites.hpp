// The rewrites. Each is one file here, and one line in rewrites.def.
#pragma once

#include "optimize/editor.hpp"

namespace nestflow::optimize {

// Applies the rewrites that the options choose, until none changes anything.
void rewrite(Editor& editor);

}  // namespace nestflow::optimize
