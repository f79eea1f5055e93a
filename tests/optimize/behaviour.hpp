// Holds an optimized program against its original, by running both.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace nestflow::test {

// The optimized text, after checking that it is valid, that it behaves as the input does on several inputs,
// that it has the same comments, and that optimizing it again changes nothing.
std::string checked_optimize(const std::string& text, const std::vector<std::string>& passes = {});

struct Outcome {
  // The numbers written, each followed by a space, and then the run-time error if there is one.
  std::string output;
  std::uint64_t operations = 0;
};
Outcome outcome_of(const std::string& text, const std::vector<std::int64_t>& input);

}  // namespace nestflow::test
