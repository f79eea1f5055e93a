#include "nest/scanner.hpp"

#include <algorithm>
#include <cstring>

#include "support/unicode.hpp"

namespace nestflow::nest {
namespace {

constexpr bool is_digit(int c) { return c >= '0' && c <= '9'; }
constexpr bool is_wide(char c) { return static_cast<unsigned char>(c) >= 0x80; }

constexpr auto ascii_in_name = [] {
  std::array<bool, 256> table{};
  for (int c = 0; c < 128; ++c) {
    table[static_cast<std::size_t>(c)] = is_digit(c) || c == '_' || ((c | 32) >= 'a' && (c | 32) <= 'z');
  }
  return table;
}();

bool same_letter(char written, char lower) { return (written | 32) == lower; }

Type type_of_word(std::string_view word) {
  for (std::size_t k = 1; is_keyword(static_cast<Type>(k)); ++k) {
    if (std::ranges::equal(word, spellings[k], same_letter)) return static_cast<Type>(k);
  }
  return Type::name;
}

}  // namespace

Scanner::Scanner(const std::string& text)
    : text_(text.c_str()), at_(text_), column_zero_(text_), table_(256, none) {
  next_.position.line = 0;
  scan();
  current_ = next_;
  scan();
}

bool Scanner::spells_shared(const Token& token) const {
  return token.type == Type::name && std::ranges::equal(text(token), std::string_view("shared"), same_letter);
}

void Scanner::scan() {
  const char* at = at_;
  for (;;) {
    while (*at == ' ') ++at;
    const char c = *at;
    if (c == '\n') {
      ++line_;
      column_zero_ = ++at;
    } else if (c >= '\t' && c <= '\r') {
      ++at;
    } else if (c == '#' || (c == '/' && at[1] == '/')) {
      at += std::strcspn(at, "\n");
    } else if (is_wide(c)) [[unlikely]] {
      at_ = at;
      if (wide_character().alone != Type::space) break;
      pass_wide_character();
      at = at_;
    } else {
      break;
    }
  }
  at_ = at;

  Token& token = next_;
  if (*at == 0) [[unlikely]] {
    // A fault at the end of the file is shown just after its last token.
    token.type = Type::end_of_file;
    token.position = {std::max(token.position.line, 1U), token.end_column};
    token.offset = static_cast<std::uint32_t>(at - text_);
    token.bytes = 0;
    return;
  }
  const auto column = [&] { return static_cast<std::uint32_t>(at_ - column_zero_) + 1; };
  if (token.position.line != line_) token.indent = column();
  token.position = {line_, column()};
  token.offset = static_cast<std::uint32_t>(at - text_);
  if (is_digit(*at)) {
    while (is_digit(*at_)) ++at_;
    token.type = Type::integer;
  } else if (ascii_in_name[static_cast<unsigned char>(*at)]) {
    token.type = scan_word();
  } else if (is_wide(*at)) [[unlikely]] {
    token.type = wide_character().alone;
    if (token.type == Type::name) {
      scan_word();
    } else {
      pass_wide_character();
    }
  } else {
    token.type = scan_sign();
  }
  token.bytes = static_cast<std::uint32_t>(at_ - at);
  token.end_column = column();
}

inline Type Scanner::scan_word() {
  const char* const start = at_;
  const char* at = at_;
  std::uint64_t hash = 0;
  const auto take = [&] { hash = (hash ^ static_cast<unsigned char>(*at++)) * 0x9E3779B97F4A7C15; };
  for (;;) {
    while (ascii_in_name[static_cast<unsigned char>(*at)]) take();
    at_ = at;
    if (!is_wide(*at) || !wide_character().continues_name) break;
    pass_wide_character();
    while (at != at_) take();
  }
  next_.symbol = intern({start, at}, hash);
  return words_[next_.symbol].type;
}

inline Type Scanner::scan_sign() {
  const auto followed_by = [&](char second) {
    if (*at_ != second) return false;
    ++at_;
    return true;
  };
  switch (*at_++) {
    case ':': return followed_by('=') ? Type::assign : Type::colon;
    case ';': return Type::semicolon;
    case ',': return Type::comma;
    case '(': return Type::open;
    case ')': return Type::close;
    case '[': return Type::open_index;
    case ']': return Type::close_index;
    case '+': return Type::plus;
    case '-': return Type::minus;
    case '*': return Type::times;
    case '/': return Type::divide;
    case '%': return Type::remainder;
    case '=': followed_by('='); return Type::equal;
    case '!': return followed_by('=') ? Type::unequal : Type::unknown;
    case '<': return followed_by('=') ? Type::less_equal : followed_by('>') ? Type::unequal : Type::less;
    case '>': return followed_by('=') ? Type::greater_equal : Type::greater;
    default: return Type::unknown;
  }
}

Character Scanner::wide_character() {
  const auto [code, sequence] = first_code_point({at_, strnlen(at_, 4)});
  const auto [known, added] = characters_.try_emplace(code);
  if (added) known->second = classify(sequence);
  return known->second;
}

void Scanner::pass_wide_character() {
  const std::size_t length = first_code_point({at_, strnlen(at_, 4)}).bytes.size();
  at_ += length;
  column_zero_ += length - 1;
}

inline std::size_t Scanner::home(std::uint64_t hash) const { return (hash >> 32) * table_.size() >> 32; }

inline Symbol Scanner::intern(std::string_view text, std::uint64_t hash) {
  const auto after = [&](std::size_t slot) { return (slot + 1) & (table_.size() - 1); };
  std::size_t slot = home(hash);
  for (; table_[slot] != none; slot = after(slot)) {
    const Word& word = words_[table_[slot]];
    if (word.hash == hash && word.text == text) return table_[slot];
  }
  const auto added = static_cast<Symbol>(words_.size());
  table_[slot] = added;
  words_.push_back({text, hash, type_of_word(text)});
  if (words_.size() * 2 > table_.size()) {
    table_.assign(table_.size() * 2, none);
    for (Symbol symbol = 0; symbol <= added; ++symbol) {
      for (slot = home(words_[symbol].hash); table_[slot] != none;) slot = after(slot);
      table_[slot] = symbol;
    }
  }
  return added;
}

}  // namespace nestflow::nest
