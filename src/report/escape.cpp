#include "report/escape.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace nestflow::report {
namespace {

constexpr std::string_view replacement = "\uFFFD";
constexpr char32_t not_utf8 = ~char32_t{0};

struct CodePoint {
  char32_t value;
  std::string_view bytes;
};

// Takes the first code point off `text`, or its first byte if that begins none.
CodePoint take_code_point(std::string_view& text) {
  const auto byte = [&](std::size_t k) -> char32_t { return static_cast<unsigned char>(text[k]); };
  std::size_t size = 1;
  char32_t value = byte(0);
  if (value >= 0x80) {
    size = value >= 0xF0 ? 4 : value >= 0xE0 ? 3 : 2;
    bool valid = value >= 0xC2 && value <= 0xF4 && size <= text.size();
    value &= 0x7FU >> size;
    for (std::size_t k = 1; valid && k < size; ++k) {
      valid = (byte(k) & 0xC0) == 0x80;
      value = (value << 6) | (byte(k) & 0x3F);
    }
    constexpr std::array<char32_t, 5> least{0, 0, 0x80, 0x800, 0x10000};
    if (!valid || value < least[size] || value > 0x10FFFF || (value >= 0xD800 && value < 0xE000)) {
      size = 1;
      value = not_utf8;
    }
  }
  const CodePoint point{value, text.substr(0, size)};
  text.remove_prefix(size);
  return point;
}

bool is_control(char32_t c) {
  return c < 0x20 || (c >= 0x7F && c < 0xA0) || (c >= 0x2028 && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
}

bool is_plain_ascii(char c) { return c >= 0x20 && c < 0x7F; }

}  // namespace

std::string printable(std::string_view text) {
  if (std::ranges::all_of(text, is_plain_ascii)) return std::string(text);
  std::string result;
  while (!text.empty()) {
    const auto [c, bytes] = take_code_point(text);
    if (c == '\t' || c == 0xA0) {
      result += ' ';
    } else if (c < 0x20) {
      result += "\xE2\x90";  // the Control Pictures block, from U+2400
      result += static_cast<char>(0x80 + c);
    } else {
      // XML, and so Graphviz's SVG, cannot hold U+FFFE and U+FFFF.
      result += c == not_utf8 || is_control(c) || c == 0xFFFE || c == 0xFFFF ? replacement : bytes;
    }
  }
  return result;
}

Output& operator<<(Output& out, JsonString string) {
  std::string_view text = string.text;
  out << '"';
  while (true) {
    const auto special = [](char c) { return !is_plain_ascii(c) || c == '"' || c == '\\' || c == '<'; };
    const auto plain = static_cast<std::size_t>(std::ranges::find_if(text, special) - text.begin());
    out << text.substr(0, plain);
    text.remove_prefix(plain);
    if (text.empty()) return out << '"';

    const auto [c, bytes] = take_code_point(text);
    if (c == '"' || c == '\\') {
      out << '\\' << bytes;
    } else if (c == '\n') {
      out << "\\n";
    } else if (is_control(c) || (c == '<' && (text.starts_with('/') || text.starts_with('!')))) {
      out << "\\u";
      for (int shift = 12; shift >= 0; shift -= 4) out << "0123456789abcdef"[(c >> shift) & 15];
    } else {
      out << (c == not_utf8 ? replacement : bytes);
    }
  }
}

std::string json_string(std::string_view text) {
  StringOutput out;
  out << JsonString{text};
  return out.take();
}

std::string html_text(std::string_view text) {
  std::string result;
  for (const char c : printable(text)) {
    switch (c) {
      case '&': result += "&amp;"; break;
      case '<': result += "&lt;"; break;
      case '>': result += "&gt;"; break;
      case '"': result += "&quot;"; break;
      case '\'': result += "&#39;"; break;
      default: result += c;
    }
  }
  return result;
}

std::size_t code_points(std::string_view text) {
  std::size_t count = 0;
  for (; !text.empty(); ++count) take_code_point(text);
  return count;
}

std::size_t code_point_offset(std::string_view text, std::size_t count) {
  std::string_view rest = text;
  for (; count > 0 && !rest.empty(); --count) take_code_point(rest);
  return text.size() - rest.size();
}

std::size_t display_width(std::string_view text) {
  // wcwidth would depend on the locale, and output must not.
  using Range = std::pair<char32_t, char32_t>;
  static constexpr std::array<Range, 3> combining{{{0x300, 0x36F}, {0x200B, 0x200F}, {0xFE00, 0xFE0F}}};
  static constexpr std::array<Range, 7> wide{{{0x1100, 0x115F},
                                              {0x2E80, 0xA4CF},
                                              {0xAC00, 0xD7A3},
                                              {0xF900, 0xFAFF},
                                              {0xFF01, 0xFF60},
                                              {0x1F300, 0x1FAFF},
                                              {0x20000, 0x3FFFD}}};
  std::size_t width = 0;
  while (!text.empty()) {
    const char32_t c = take_code_point(text).value;
    const auto holds = [c](Range range) { return c >= range.first && c <= range.second; };
    if (c < 0x300) {
      ++width;
    } else if (std::ranges::none_of(combining, holds)) {
      width += std::ranges::any_of(wide, holds) ? 2U : 1U;
    }
  }
  return width;
}

}  // namespace nestflow::report
