// Holds an optimized program against its original, by running both.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "nestflow/optimize/optimize.hpp"

namespace nestflow::test {

// The optimized text, after checking that it is valid, that it behaves as the input does on several inputs,
// that it has the same comments, and that optimizing it again changes nothing.
optimize::Result checked_run(const std::string& text, optimize::Options options);
inline std::string checked_optimize(const std::string& text, const std::vector<std::string>& passes = {}) {
  return checked_run(text, {.passes = passes}).text;
}

// Chooses these for the first procedure, and their `everywhere` for the others.
inline auto choosing(const LoopProducts& products) {
  return [=](const Program& program) {
    std::vector<LoopProducts> all(program.procedures.size(), {products.everywhere});
    all[0] = products;
    return all;
  };
}

struct Outcome {
  // The numbers written, each followed by a space, and then the run-time error if there is one.
  std::string output;
  std::uint64_t operations = 0;
};
Outcome outcome_of(const std::string& text, const std::vector<std::int64_t>& input);

}  // namespace nestflow::test
