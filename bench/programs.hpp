// Generated Nest programs of a given size and shape. The same arguments give the same text.
#pragma once

#include <cstdint>
#include <string>

namespace nestflow::bench {

struct ProgramShape {
  std::uint32_t statements = 100'000;  // about this many
  std::uint32_t variables = 50;
  std::uint32_t loop_depth = 3;  // every loop nest is this deep
  double jumps = 0;              // the share of statements that are gotos; a fifth of them jump back
};

// One procedure: a long sequence of assignments, conditionals and loop nests.
std::string structured_program(const ProgramShape& shape);

// Labelled states that each assign a variable and jump to two states at most `reach` away.
std::string mesh_program(std::uint32_t states, std::uint32_t reach = 8);

}  // namespace nestflow::bench
