// Compiles the generated lexer and parser. No other file of the library sees ANTLR.
#include "nest/parser_base.hpp"

#include <NestLexer.h>
#include <NestParser.h>

namespace nestflow::nest {

static_assert(static_cast<int>(Type::write) == NestLexer::WRITE &&
              static_cast<int>(Type::unknown) == NestLexer::UNKNOWN &&
              static_cast<int>(Type::shared) == NestParser::SHARED);

constexpr Rule ParserBase::rule_at(int index) {
  switch (index) {
    case NestParser::RuleDeclaration: return Rule::declaration;
    case NestParser::RuleStatements: return Rule::statements;
    case NestParser::RuleStatement: return Rule::statement;
    case NestParser::RuleNamed: return Rule::named;
    case NestParser::RuleBlock: return Rule::block;
    case NestParser::RuleIfStatement: return Rule::if_;
    case NestParser::RuleCaseStatement: return Rule::case_;
    case NestParser::RuleArm: return Rule::arm;
    case NestParser::RuleUntilStatement: return Rule::until;
    case NestParser::RuleForStatement: return Rule::for_;
    case NestParser::RuleExpression: return Rule::expression;
    default: return Rule::other;
  }
}

namespace {

class Parsing final : public ParseState {
 public:
  using ParseState::ParseState;
  NestParser parser{nullptr};

 private:
  void parse(Rule rule) override {
    if (rule == Rule::declaration) {
      parser.declaration();
    } else if (rule == Rule::block) {
      parser.block();
    } else {
      parser.statement();
    }
  }
};

}  // namespace

void parse(Scanner& scanner, ProgramBuilder& builder, Faults& faults, std::size_t stack_bytes) {
  Parsing parsing(scanner, builder, faults, stack_bytes);
  parsing.parser.attach(parsing, builder);
  try {
    parsing.parser.program();
  } catch (const SyntaxError&) {
    throw GiveUp{};
  }
}

Character classify(std::string_view utf8) {
  // The lexers of all threads share tables that they fill in as they go.
  static std::mutex tables;
  const std::lock_guard lock(tables);
  const std::string character(utf8);
  antlr4::ANTLRInputStream input(" " + character + " ;_" + character);
  NestLexer lexer(&input);
  const auto tokens = lexer.getAllTokens();
  const auto first = static_cast<Type>(tokens.front()->getType());
  const antlr4::Token& last = *tokens.back();
  return {first == Type::semicolon ? Type::space : first,
          last.getType() == NestLexer::NAME && last.getStopIndex() > last.getStartIndex()};
}

}  // namespace nestflow::nest

#include <NestLexer.cpp>
#include <NestParser.cpp>
