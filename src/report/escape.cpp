#include "report/escape.hpp"

#include <algorithm>

namespace nestflow::report {
namespace {

constexpr std::string_view replacement = "\uFFFD";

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

}  // namespace nestflow::report
