// The few names that every layer shares.
#pragma once

#include <cstdint>
#include <stdexcept>

namespace nestflow {

/// A front end's number for something that happens on an arc: an assignment, a test. The core only hands
/// it to the analysis.
using Action = std::uint32_t;

/// A statement of a `Tree`: its place in preorder. The root is 0.
using Statement = std::uint32_t;

/// Stands for an absent action, statement, variable or other number.
inline constexpr std::uint32_t none = ~std::uint32_t{0};

/// The base of every error that the library throws, other than `std::bad_alloc`.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace nestflow
