// Writes a rewritten procedure over its own text.
#pragma once

#include "optimize/draft.hpp"
#include "optimize/text/writer.hpp"

namespace nestflow::optimize {

// Also keeps all that lies between the writer's place and the procedure. Recurses as statements nest.
void print(const Program& program, const Draft& draft, const Source& source, Writer& writer);

}  // namespace nestflow::optimize
