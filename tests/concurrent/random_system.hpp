// Seeded random systems of processes, small enough to search.
#pragma once

#include <cstdint>
#include <string>

namespace nestflow::test {

/// If `dynamic`, channels also pass through variables, messages, cells and calls.
std::string random_system(std::uint64_t seed, bool dynamic);

}  // namespace nestflow::test
