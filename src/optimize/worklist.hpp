// Runs the rewrites on one procedure until none applies.
#pragma once

#include <span>
#include <string>

#include "optimize/body.hpp"

namespace nestflow::optimize {

// No names means all passes.
void rewrite(Body& body, std::span<const std::string> chosen);

}  // namespace nestflow::optimize
