// Files as people save them, turned into UTF-8 with "\n" line endings.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace nestflow::nest {

// Nothing for a binary file.
std::optional<std::string> decode(std::string_view bytes);

// These take valid UTF-8.
inline std::size_t sequence_length(char lead) {
  const auto byte = static_cast<unsigned char>(lead);
  return byte < 0x80 ? 1 : byte < 0xE0 ? 2 : byte < 0xF0 ? 3 : 4;
}
inline char32_t code_point(std::string_view text) {
  const std::size_t length = sequence_length(text[0]);
  char32_t code = static_cast<unsigned char>(text[0]) & (length == 1 ? 0x7FU : 0xFFU >> (length + 1));
  for (std::size_t k = 1; k < length; ++k) code = code << 6 | (static_cast<unsigned char>(text[k]) & 0x3FU);
  return code;
}

}  // namespace nestflow::nest
