// Procedures of extreme shapes.
#pragma once

#include <cstdint>

#include "support/random_tree.hpp"

namespace nestflow::testing {

// Labelled states that each assign a variable and jump to two states at most `reach` away.
RandomProcedure state_machine(std::uint32_t states, std::uint32_t reach);

enum class Nesting { blocks, choices, whiles, untils, gotos };

// Statements of one kind inside one another, each with an assignment before and after the next.
RandomProcedure nested(Nesting nesting, std::uint32_t depth);

}  // namespace nestflow::testing
