// Users' text, made harmless for each format. Bytes that are not UTF-8 become U+FFFD.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "nestflow/report/output.hpp"
#include "support/unicode.hpp"

namespace nestflow::report {

/// For a terminal, code point for code point: a tab becomes a space, and a control code or a change of
/// writing direction becomes a visible sign.
std::string printable(std::string_view text);

/// `out << JsonString{text}` writes it in quotes. The result is also safe in a terminal and in a script
/// element.
struct JsonString {
  std::string_view text;
};
Output& operator<<(Output& out, JsonString string);
std::string json_string(std::string_view text);

/// For the text of an element or a quoted attribute.
std::string html_text(std::string_view text);

}  // namespace nestflow::report
