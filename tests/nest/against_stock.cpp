// The reader's scanner and predictions, held to what ANTLR generates from the same grammar.
#include <doctest/doctest.h>

#include <algorithm>
#include <random>

#include "describe.hpp"
#include "nest/scanner.hpp"
#include "stock/pipeline.hpp"
#include "support/random_nest.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);

namespace nestflow::testing {
namespace {

std::vector<stock::Lexeme> own_tokens(const std::string& text) {
  std::vector<stock::Lexeme> all;
  for (nest::Scanner scanner(text); scanner.current().type != nest::Type::end_of_file; scanner.advance()) {
    const nest::Token& token = scanner.current();
    all.push_back({static_cast<int>(token.type), token.position.line, token.position.column,
                   std::string(scanner.text(token))});
  }
  return all;
}

// Deletes, repeats or replaces one token.
std::string with_a_slip(const std::string& text, std::mt19937_64& random) {
  const std::vector<stock::Lexeme> tokens = own_tokens(text);
  const std::size_t chosen = random() % tokens.size();
  std::string changed;
  std::size_t line = 1;
  for (std::size_t k = 0; k < tokens.size(); ++k) {
    if (std::exchange(line, tokens[k].line) != tokens[k].line)
      changed += "\n" + std::string(tokens[k].column, ' ');
    if (k != chosen || random() % 2 == 0) changed += tokens[k].text + " ";
    if (k == chosen && random() % 3 != 0)
      changed.append(nest::spellings[random() % nest::spellings.size()]) += " ";
  }
  return changed;
}

bool is_about_syntax(const nest::Diagnostic& fault) {
  return std::ranges::any_of(
      std::array{"expected ", "missing ", " without its ", "cannot follow"},
      [&](const char* words) { return fault.message.find(words) != std::string::npos; });
}

TEST_CASE("the scanner gives the generated lexer's tokens") {
  std::vector<std::string> pieces(nest::spellings.begin(), nest::spellings.end());
  for (char c = 1; c < 127; ++c) pieces.emplace_back(1, c == '\r' ? '\n' : c);
  pieces.insert(pieces.end(), {"BEGIN", "eNd",    "==",     "!=",     "//",     "≠",      "≤", "≥",
                               "−",     "é",      "я",      "字",     "𝒳",      "\u0301", "٣", "×",
                               "😀",    "\u00A0", "\u202F", "\u2028", "\u200B", "\u212A"});
  pieces.insert(pieces.end(), 40, " ");
  pieces.insert(pieces.end(), 10, "\n");
  std::mt19937_64 random(1);
  for (int round = 0; round < 300; ++round) {
    std::string text;
    for (int k = 0; k < 60; ++k) text += pieces[random() % pieces.size()];
    INFO(text);
    REQUIRE(own_tokens(text) == stock::tokens(text));
  }
}

TEST_CASE("the reader accepts what the stock parser accepts, and one slip seldom makes several errors") {
  std::mt19937_64 random(2);
  int refused = 0, cascades = 0;
  for (std::uint64_t seed = 0; seed < 1500; ++seed) {
    const std::string valid =
        seed % 10 == 0 ? "channel c, d; rendezvous r process p begin send c, 1; receive d, x; end;\n"
                         "case x of when -1, 2 then send r; otherwise receive r; end;"
                       : random_nest(seed, {.statements = 8, .calls = seed % 4 == 0});
    const std::string text = with_a_slip(valid, random);
    INFO(text, "\n", complaints(text));
    REQUIRE(faults_of(valid).empty());
    const auto errors = std::ranges::count_if(faults_of(text), is_about_syntax);
    REQUIRE((errors == 0) == stock::parse(text));
    refused += errors > 0 ? 1 : 0;
    cascades += errors > 1 ? 1 : 0;

    LLVMFuzzerTestOneInput(reinterpret_cast<const std::uint8_t*>(text.data()), text.size());
  }
  CHECK(refused > 1000);
  CHECK(cascades * 50 < refused);
}

}  // namespace
}  // namespace nestflow::testing
