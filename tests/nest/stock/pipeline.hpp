// ANTLR's stock pipeline on the Nest grammar: generated lexer, buffered tokens, full parse tree.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

namespace nestflow::stock {

struct Lexeme {
  int type = 0;
  std::size_t line = 0;
  std::size_t column = 0;
  std::string text;
  bool operator==(const Lexeme&) const = default;
};

/// The tokens of UTF-8 text, without the end of the file.
std::vector<Lexeme> tokens(const std::string& text);

/// Whether the text is in the grammar. Predicts in SLL mode, the faster one, and calls `while_held` before
/// the tokens and the tree are freed.
bool parse(const std::string& text, const std::function<void()>& while_held = {});

}  // namespace nestflow::stock
