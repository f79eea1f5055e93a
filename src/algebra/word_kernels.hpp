// Loops over the words of leaves, in the widest vectors that the processor has.
#pragma once

#include <cstddef>

#include "nestflow/algebra/detail/set_node.hpp"

namespace nestflow::detail {

// How a result differs from its operands.
enum Difference : unsigned { from_first = 1, from_second = 2, from_third = 4 };

// `words` is a multiple of `SetNode::chunk_words`, and `out` may be `a`.
struct WordKernels {
  using Combine = unsigned (*)(Word* out, const Word* a, const Word* b, std::size_t words);
  Combine unite, intersect, subtract;
  void (*clamp)(Word* out, const Word* a, const Word* low, const Word* high, std::size_t words);
  unsigned (*clamp_and_compare)(Word* out, const Word* a, const Word* low, const Word* high,
                                std::size_t words);
  void (*copy)(Word* out, const Word* a, std::size_t words);
  void (*fill)(Word* out, Word value, std::size_t words);  // any length
  bool (*equal)(const Word* a, const Word* b, std::size_t words);
};

// Scalar until the program's start has seen what the processor supports.
extern constinit WordKernels word_kernels;

// For tests and benchmarks: switches to the same loops without vector instructions, or back. No set may be
// in use on another thread.
void use_vector_instructions(bool on);

}  // namespace nestflow::detail
