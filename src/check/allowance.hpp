// Bounds all searches in one graph together, so that many warnings do not take quadratic time.
#pragma once

#include <cstddef>
#include <cstdint>

namespace nestflow::check {

class Allowance {
 public:
  explicit Allowance(std::uint32_t nodes) : left_(base + (per_node * nodes)) {}
  /// False once it is used up.
  bool spend(std::size_t steps = 1) { return (left_ -= static_cast<std::int64_t>(steps)) >= 0; }

 private:
  static constexpr std::int64_t base = 200'000;
  static constexpr std::int64_t per_node = 32;
  std::int64_t left_;
};

}  // namespace nestflow::check
