#include "optimize/text/source.hpp"

#include <algorithm>
#include <array>

namespace nestflow::optimize {
namespace {

enum class Sort : std::uint8_t { space, digit, letter, sign };

bool is_continuation(char c) { return (static_cast<unsigned char>(c) & 0xC0) == 0x80; }

std::string_view first_character(std::string_view text) {
  std::size_t length = 1;
  while (length < text.size() && is_continuation(text[length])) ++length;
  return text.substr(0, length);
}

// Outside its comments, a valid program has no other characters than these and letters.
Sort sort_of(std::string_view character) {
  const char c = character[0];
  if (character.size() == 1) {
    return c <= ' '                  ? Sort::space
           : c >= '0' && c <= '9'    ? Sort::digit
           : Source::is_word_byte(c) ? Sort::letter
                                     : Sort::sign;
  }
  const auto among = [&](std::string_view set) { return set.find(character) != std::string_view::npos; };
  if (among("\u00A0\u202F\u3000\uFEFF") || (character >= "\u2000" && character <= "\u200A"))
    return Sort::space;
  return among("−≠≤≥") ? Sort::sign : Sort::letter;
}

}  // namespace

bool Source::is_word_byte(char c) {
  return (c & 0x80) != 0 || c == '_' || (c >= '0' && c <= '9') || ((c | 32) >= 'a' && (c | 32) <= 'z');
}

bool Source::would_fuse(std::string_view before, std::string_view after) {
  if (before.empty() || after.empty()) return false;
  std::size_t last = before.size() - 1;
  while (last > 0 && is_continuation(before[last])) --last;
  const auto in_word = [](Sort sort) { return sort == Sort::letter || sort == Sort::digit; };
  return in_word(sort_of(before.substr(last))) && in_word(sort_of(first_character(after)));
}

Source::Source(std::string_view text) : text_(text), indents_(1) {
  Position position{1, 1};
  std::size_t at = 0, line_start = 0;
  const auto sort = [&] { return at < text.size() ? sort_of(first_character(text.substr(at))) : Sort::sign; };
  const auto pass = [&] {
    at += first_character(text.substr(at)).size();
    ++position.column;
  };
  while (at < text.size()) {
    const std::string_view rest = text.substr(at);
    const Sort first = sort();
    if (rest[0] == '\n') {
      position = {position.line + 1, 1};
      line_start = ++at;
    } else if (rest[0] == '#' || rest.starts_with("//")) {
      at = std::min(text.find('\n', at), text.size());
    } else if (first == Sort::space) {
      pass();
    } else {
      if (indents_.size() <= position.line)
        indents_.resize(position.line + 1, text.substr(line_start, at - line_start));
      Extent piece{static_cast<std::uint32_t>(at), 0, position};
      pass();
      if (rest.starts_with(":=")) pass();
      while (first != Sort::sign && (sort() == first || sort() == Sort::digit)) pass();
      piece.end = static_cast<std::uint32_t>(at);
      pieces_.push_back(piece);
      const std::string_view word = rest.substr(0, piece.end - piece.begin);
      if (word.size() > 1 && word[0] == 't' && word[1] <= '9') temporary_names_.insert(word);
    }
  }
  const auto size = static_cast<std::uint32_t>(text.size());
  pieces_.push_back({size, size, {position.line + 1, 1}});
  indents_.resize(position.line + 2);
}

Piece Source::at(Position position) const {
  return static_cast<Piece>(std::ranges::lower_bound(pieces_, position, {}, &Extent::position) -
                            pieces_.begin());
}

bool Source::is(Piece piece, std::string_view word) const {
  return std::ranges::equal((*this)[piece], word, [](char written, char lower) {
    return written == lower || (lower >= 'a' && written == lower - 32);
  });
}

Piece Source::after_expression(Piece first, Piece limit) const {
  constexpr std::array followers{",", "then", "of", "do", "to", "downto", "by"};
  int open = 0;
  for (; first < limit; ++first) {
    const char c = (*this)[first][0];
    open += c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0;
    if (open < 0) break;
    if (open == 0 && std::ranges::any_of(followers, [&](const char* word) { return is(first, word); })) break;
  }
  return first;
}

}  // namespace nestflow::optimize
