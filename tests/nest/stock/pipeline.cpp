#include "stock/pipeline.hpp"

#include <NestLexer.h>
#include <StockParser.cpp>

namespace nestflow::stock {
namespace {

// Two names in a row are otherwise valid only where the first ends a declaration.
void mark_shared(antlr4::CommonTokenStream& stream) {
  stream.fill();
  std::size_t before = 0;
  for (std::size_t k = 0; k + 1 < stream.size(); before = stream.get(k++)->getType()) {
    if (stream.get(k)->getType() != StockParser::NAME || stream.get(k + 1)->getType() != StockParser::NAME ||
        before == StockParser::CHANNEL || before == StockParser::RENDEZVOUS ||
        before == StockParser::SHARED || before == StockParser::COMMA)
      continue;
    const auto lower = [](char c) { return static_cast<char>(c | 32); };
    if (std::ranges::equal(stream.get(k)->getText(), std::string_view("shared"), {}, lower))
      static_cast<antlr4::CommonToken*>(stream.get(k))->setType(StockParser::SHARED);
  }
}

}  // namespace

std::vector<Lexeme> tokens(const std::string& text) {
  antlr4::ANTLRInputStream input(text);
  nest::NestLexer lexer(&input);
  std::vector<Lexeme> all;
  for (const auto& token : lexer.getAllTokens()) {
    all.push_back({static_cast<int>(token->getType()), token->getLine(), token->getCharPositionInLine() + 1,
                   token->getText()});
  }
  return all;
}

bool parse(const std::string& text, const std::function<void()>& while_held) {
  antlr4::ANTLRInputStream input(text);
  nest::NestLexer lexer(&input);
  antlr4::CommonTokenStream buffered(&lexer);
  mark_shared(buffered);
  StockParser parser(&buffered);
  parser.removeErrorListeners();
  parser.getInterpreter<antlr4::atn::ParserATNSimulator>()->setPredictionMode(
      antlr4::atn::PredictionMode::SLL);
  parser.program();
  if (while_held) while_held();
  return parser.getNumberOfSyntaxErrors() == 0;
}

}  // namespace nestflow::stock
