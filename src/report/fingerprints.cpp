#include "report/fingerprints.hpp"

#include <fmt/core.h>

#include <cstdint>
#include <map>

#include "support/unicode.hpp"

namespace nestflow::report {

// A line's hash is a polynomial in the next 100 UTF-16 units, blanks aside, from its start. A mark follows
// the text, and then zeros. Lines with the same hash are numbered.
std::vector<std::string> line_fingerprints(std::string_view text) {
  constexpr std::size_t window = 100;
  constexpr std::uint64_t base = 37;
  constexpr std::uint64_t end_mark = 0xFFFF;

  std::vector<std::uint16_t> units;
  std::vector<std::size_t> starts{0};
  while (!text.empty()) {
    char32_t c = take_code_point(text).value;
    if (c == not_utf8) c = replacement_character;
    if (c > 0xFFFF) {
      units.push_back(static_cast<std::uint16_t>(0xD800 + ((c - 0x10000) >> 10)));
      c = 0xDC00 + (c & 0x3FF);
    }
    if (c != ' ' && c != '\t') units.push_back(static_cast<std::uint16_t>(c));
    if (c == '\n') starts.push_back(units.size());
  }
  units.push_back(end_mark);
  units.resize(units.size() + window);

  std::vector<std::string> fingerprints;
  fingerprints.reserve(starts.size());
  std::map<std::uint64_t, unsigned> seen;
  for (const std::size_t start : starts) {
    std::uint64_t hash = 0;
    for (std::size_t k = start; k < start + window; ++k) hash = (hash * base) + units[k];
    fingerprints.push_back(fmt::format("{:x}:{}", hash, ++seen[hash]));
  }
  return fingerprints;
}

}  // namespace nestflow::report
