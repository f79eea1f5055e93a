#include "stock/pipeline.hpp"

#include <NestLexer.h>
#include <StockParser.cpp>

namespace nestflow::stock {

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
  StockParser parser(&buffered);
  parser.removeErrorListeners();
  parser.getInterpreter<antlr4::atn::ParserATNSimulator>()->setPredictionMode(
      antlr4::atn::PredictionMode::SLL);
  parser.program();
  if (while_held) while_held();
  return parser.getNumberOfSyntaxErrors() == 0;
}

}  // namespace nestflow::stock
