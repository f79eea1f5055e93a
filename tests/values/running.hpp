// Makings of programs and their inputs.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace nestflow::testing {

// For `RunOptions::read`.
inline auto reading(std::vector<std::int64_t> input) {
  return [input = std::move(input), next = std::size_t{0}]() mutable {
    return next < input.size() ? std::optional(input[next++]) : std::nullopt;
  };
}

// So many copies of a text, with each `#` replaced by the copy's number.
inline std::string repeated(const std::string& text, int count) {
  std::string all;
  for (int k = 0; k < count; ++k) {
    for (const char c : text) all += c == '#' ? std::to_string(k) : std::string(1, c);
  }
  return all;
}

}  // namespace nestflow::testing
