// The token source: what the generated lexer does, with no allocation per token.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "nest/token.hpp"

namespace nestflow::nest {

class Scanner {
 public:
  // `text` comes from `decode`, so its only zero byte is the one after its end.
  explicit Scanner(const std::string& text);

  const Token& previous() const { return previous_; }
  const Token& current() const { return current_; }
  const Token& next() const { return next_; }
  void advance() {
    previous_ = current_;
    current_ = next_;
    scan();
  }

  // `shared` is a name, unless another follows it and the parser asks for this.
  bool spells_shared(const Token& token) const;
  void mark_shared() {
    if (next_.type == Type::name && spells_shared(current_)) current_.type = Type::shared;
  }

  std::string_view text(const Token& token) const { return {text_ + token.offset, token.bytes}; }
  std::string_view text(std::uint32_t from, std::uint32_t to) const { return {text_ + from, to - from}; }
  std::string_view word(Symbol symbol) const { return words_[symbol].text; }

 private:
  struct Word {
    std::string_view text;
    std::uint64_t hash;
    Type type;
  };

  void scan();
  Type scan_word();
  Type scan_sign();
  Character wide_character();
  void pass_wide_character();
  Symbol intern(std::string_view text, std::uint64_t hash);
  std::size_t home(std::uint64_t hash) const;

  const char* text_;
  const char* at_;
  const char* column_zero_;  // moves on with each character of several bytes
  std::uint32_t line_ = 1;
  Token previous_, current_, next_;
  std::vector<Word> words_;
  std::vector<Symbol> table_;  // open addressing
  std::unordered_map<char32_t, Character> characters_;
};

}  // namespace nestflow::nest
