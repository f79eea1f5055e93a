// Finds the variable that holds an expression, for the rewrites that read it instead.
#pragma once

#include "optimize/body.hpp"

namespace nestflow::optimize {

// One of the assignments near a site whose target still holds its expression there, or none.
Id find_holder(Body& body, Site site, const Statements& assignments);

}  // namespace nestflow::optimize
