#include "driver/suggest.hpp"

#include <algorithm>
#include <cctype>
#include <vector>

#include "nestflow/basics.hpp"
#include "support/unicode.hpp"

namespace nestflow::driver {
namespace {

// Damerau's distance, blind to letter case.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  const auto same = [&](std::size_t i, std::size_t j) {
    return std::tolower(static_cast<unsigned char>(a[i - 1])) ==
           std::tolower(static_cast<unsigned char>(b[j - 1]));
  };
  std::vector<std::size_t> table((a.size() + 1) * (b.size() + 1));
  const auto at = [&](std::size_t i, std::size_t j) -> std::size_t& {
    return table[(i * (b.size() + 1)) + j];
  };
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        at(i, j) = i + j;
        continue;
      }
      at(i, j) = std::min({at(i - 1, j) + 1, at(i, j - 1) + 1, at(i - 1, j - 1) + (same(i, j) ? 0 : 1)});
      if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j))
        at(i, j) = std::min(at(i, j), at(i - 2, j - 2) + 1);
    }
  }
  return table.back();
}

}  // namespace

std::string suggestion(std::string_view word, std::span<const std::string> known) {
  constexpr std::size_t longest = 64;
  const std::string* nearest = nullptr;
  const std::size_t farthest = std::min<std::size_t>((word.size() + 1) / 3, 3);
  std::size_t least = farthest + 1;
  for (const std::string& name : known) {
    if (word.size() > longest || name.size() > longest) continue;
    const bool shortened =
        std::min(word.size(), name.size()) >= 4 && (name.starts_with(word) || word.starts_with(name));
    const std::size_t distance = std::min(edit_distance(word, name), shortened ? farthest : longest);
    if (distance < least) {
      nearest = &name;
      least = distance;
    }
  }
  return nearest == nullptr ? "" : "; did you mean '" + *nearest + "'?";
}

std::string choices_hint(std::span<const std::string> known) {
  std::string hint;
  if (known.size() > 16) return hint;
  for (const std::string& name : known) hint += (hint.empty() ? "; choose from " : ", ") + name;
  return hint;
}

void throw_unknown(std::string_view what, std::string_view word, std::span<const std::string> known) {
  std::string hint = suggestion(word, known);
  if (hint.empty()) hint = choices_hint(known);
  const std::string_view shown = word.substr(0, code_point_offset(word, 80));
  throw Error("unknown " + std::string(what) + " '" + std::string(shown) +
              (shown.size() < word.size() ? "...'" : "'") + hint);
}

}  // namespace nestflow::driver
