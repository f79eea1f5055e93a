// Seeded random systems of processes, small enough to search.
#pragma once

#include <cstdint>
#include <string>

namespace nestflow::test {

/// If `dynamic`, channels also pass through variables, messages, cells and calls.
std::string random_system(std::uint64_t seed, bool dynamic, bool shares = false);

/// One with static channels, counted loops and locks, and with no input, so that a search sees all its runs.
std::string closed_system(std::uint64_t seed, bool shares);

}  // namespace nestflow::test
