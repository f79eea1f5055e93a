// The tokens of grammar/NestLexer.g4, without ANTLR's headers.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "nestflow/analyses/effects.hpp"

namespace nestflow::nest {

// Numbered as the generated lexer numbers them.
// clang-format off
enum class Type : std::int16_t {
  end_of_file = -1,
  and_ = 1, begin, by, case_, channel, do_, downto, else_, end, false_, for_, from, goto_, if_, leave, not_, of,
  or_, otherwise, proc, process, read, receive, rendezvous, return_, send, skip, then, to, true_, until, when,
  while_, write,
  assign, colon, semicolon, comma, open, close, open_index, close_index, plus, minus, times, divide, remainder,
  equal, unequal, less, less_equal, greater, greater_equal,
  name, integer, space, comment, unknown,
  shared  // the parser's own
};

inline constexpr auto spellings = std::to_array<std::string_view>({
  "",
  "and", "begin", "by", "case", "channel", "do", "downto", "else", "end", "false", "for", "from", "goto", "if",
  "leave", "not", "of", "or", "otherwise", "proc", "process", "read", "receive", "rendezvous", "return", "send",
  "skip", "then", "to", "true", "until", "when", "while", "write",
  ":=", ":", ";", ",", "(", ")", "[", "]", "+", "-", "*", "/", "%", "=", "<>", "<", "<=", ">", ">="});
// clang-format on
static_assert(spellings.size() == static_cast<std::size_t>(Type::name));

// For keywords and signs.
constexpr std::string_view spelling(Type type) { return spellings[static_cast<std::size_t>(type)]; }
constexpr bool is_keyword(Type type) { return type >= Type::and_ && type <= Type::write; }
constexpr bool is_comparison(Type type) { return type >= Type::equal && type <= Type::greater_equal; }

template <class... Types>
constexpr bool is_any(Type type, Types... types) {
  return ((type == types) || ...);
}

constexpr bool starts_statement(Type type) {
  using enum Type;
  return is_any(type, name, skip, read, write, leave, goto_, return_, send, receive, begin, if_, case_,
                while_, do_, for_);
}

constexpr bool starts_declaration(Type type) {
  return is_any(type, Type::proc, Type::process, Type::channel, Type::rendezvous, Type::shared);
}

// Words are numbered in the order in which a file first spells them.
using Symbol = std::uint32_t;

struct Token {
  Type type = Type::end_of_file;
  Symbol symbol = none;
  Position position{1, 1};
  std::uint32_t end_column = 1;
  std::uint32_t indent = 1;  // the column of its line's first token
  std::uint32_t offset = 0;
  std::uint32_t bytes = 0;

  Position end() const { return {position.line, end_column}; }
};

// What the generated lexer makes of one character outside ASCII.
struct Character {
  Type alone = Type::end_of_file;
  bool continues_name = false;
};
Character classify(std::string_view utf8);

}  // namespace nestflow::nest
