// Runs a call while the program is optimized.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "optimize/context.hpp"

namespace nestflow::optimize {

// The integer that a pure procedure yields for these arguments, if a short run shows it.
std::optional<std::int64_t> evaluate_call(const Context& context, const Term& call,
                                          std::span<const std::int64_t> arguments);

}  // namespace nestflow::optimize
