// Seeded random programs of the kind that summaries and equations help with.
#pragma once

#include <cstdint>
#include <string>

namespace nestflow::test {

// Small procedures, some recursive, and loops with several counters and with jumps. Every loop is short or
// endless, also on inputs near the ends of the range.
std::string random_helpers(std::uint64_t seed);

}  // namespace nestflow::test
