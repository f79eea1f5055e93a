// UTF-8, by utf8proc. All is inline, so that the core does without that library.
#pragma once

#include <utf8proc.h>

#include <array>
#include <cstddef>
#include <string>
#include <string_view>

namespace nestflow {

inline constexpr char32_t not_utf8 = ~char32_t{0};
inline constexpr char32_t replacement_character = 0xFFFD;

struct CodePoint {
  char32_t value;
  std::string_view bytes;
};

/// The first code point of a text that is not empty, or `not_utf8` and its first byte.
inline CodePoint first_code_point(std::string_view text) {
  const auto* bytes = reinterpret_cast<const utf8proc_uint8_t*>(text.data());
  utf8proc_int32_t value = bytes[0];
  const auto size = value < 0x80 ? 1 : utf8proc_iterate(bytes, std::ssize(text), &value);
  if (size < 0) return {not_utf8, text.substr(0, 1)};
  return {static_cast<char32_t>(value), text.substr(0, static_cast<std::size_t>(size))};
}

/// The same, taken off `text`.
inline CodePoint take_code_point(std::string_view& text) {
  const CodePoint point = first_code_point(text);
  text.remove_prefix(point.bytes.size());
  return point;
}

/// What is no code point becomes U+FFFD.
inline void append_utf8(std::string& text, char32_t code) {
  if (!utf8proc_codepoint_valid(static_cast<utf8proc_int32_t>(code))) code = replacement_character;
  std::array<utf8proc_uint8_t, 4> bytes{};
  const auto size = utf8proc_encode_char(static_cast<utf8proc_int32_t>(code), bytes.data());
  text.append(bytes.begin(), bytes.begin() + size);
}

/// The number of columns, as positions count them.
inline std::size_t code_points(std::string_view text) {
  std::size_t count = 0;
  for (; !text.empty(); ++count) take_code_point(text);
  return count;
}

/// The bytes that the first `count` code points take, or all of them.
inline std::size_t code_point_offset(std::string_view text, std::size_t count) {
  std::string_view rest = text;
  for (; count > 0 && !rest.empty(); --count) take_code_point(rest);
  return text.size() - rest.size();
}

/// The cells that printable text fills in a terminal. Unlike `wcwidth`, it does not depend on the locale.
inline std::size_t display_width(std::string_view text) {
  std::size_t width = 0;
  while (!text.empty()) {
    const char32_t c = take_code_point(text).value;
    width += c < 0x80 || c == not_utf8
                 ? 1
                 : static_cast<std::size_t>(utf8proc_charwidth(static_cast<utf8proc_int32_t>(c)));
  }
  return width;
}

}  // namespace nestflow
