#include "nest/hints.hpp"

#include <cstdio>
#include <utility>

#include "nest/faults.hpp"
#include "support/unicode.hpp"

namespace nestflow::nest {
namespace {

// Characters of other languages and of typesetting, and what Nest has for them.
constexpr std::pair<std::u32string_view, std::string_view> foreign_characters[] = {
    {U"&∧", "write 'and'"},
    {U"|∨", "write 'or'"},
    {U"!¬~", "write 'not'"},
    {U"{}", "a block stands between 'begin' and 'end'"},
    {U"\"'‘’“”", "Nest has no strings"},
    {U".", "Nest has only integers, and no '.' after 'end'"},
    {U"‐‑–—", "write '-'"},
    {U"×·⋅∗", "write '*'"},
    {U"÷", "write '/'"},
    {U"←≔", "write ':='"},
    {U"⩽", "write '<='"},
    {U"⩾", "write '>='"},
    {U"\u00AD\u200B\u200C\u200D\u2060", "it is invisible: delete it"}};

constexpr std::pair<std::string_view, std::string_view> foreign_words[] = {
    {"elif", "write 'else if'"},
    {"elsif", "write 'else if'"},
    {"elseif", "write 'else if'"},
    {"break", "label the loop, and write 'leave LABEL'"},
    {"continue", "label the loop's body, and write 'leave LABEL'"},
    {"print", "write 'write'"},
    {"repeat", "write 'do ... until'"},
    {"mod", "write '%'"},
    {"div", "write '/'"},
    {"step", "write 'by'"},
    {"default", "write 'otherwise'"},
    {"procedure", "write 'proc'"},
    {"function", "write 'proc'"},
    {"var", "variables need no declaration"},
    {"int", "variables need no declaration"}};

Diagnostic unknown_character(const Token& token, std::string_view text) {
  const char32_t code = first_code_point(text).value;
  Diagnostic fault{.position = token.position};
  for (const auto& [characters, hint] : foreign_characters) {
    if (characters.find(code) != std::u32string_view::npos) fault.hint = hint;
  }
  // Only what is known to be visible is shown as itself.
  const bool ascii = code > ' ' && code < 0x7F;
  const bool visible = ascii || (!fault.hint.empty() && !fault.hint.starts_with("it is invisible"));
  char number[16];
  std::snprintf(number, sizeof number, "U+%04X", static_cast<unsigned>(code));
  fault.message = "unexpected character ";
  fault.message += ascii ? in_quotes(text) : visible ? in_quotes(text) + " (" + number + ")" : number;
  return fault;
}

std::string hint_for_word(std::string_view word) {
  for (const auto& [foreign, hint] : foreign_words) {
    if (word == foreign) return std::string(hint);
  }
  Speller speller(word);
  for (std::size_t k = 1; word.size() > 1 && is_keyword(static_cast<Type>(k)); ++k)
    speller.consider(spellings[k]);
  return speller.hint();
}

std::string hint_for_slip(const Scanner& scanner, Type wanted) {
  using enum Type;
  const Type before = scanner.previous().type;
  const Type found = scanner.current().type;
  const Type after = scanner.next().type;
  if (wanted == assign && found == equal) return "write ':=' to assign; '=' compares";
  if (before == colon && found == equal) return "write ':=' without a space";
  if (wanted == assign && is_any(found, plus, minus, times, divide) && (after == equal || after == found)) {
    return "write it out, as in 'x := x + 1'";
  }
  if (wanted == from && is_any(found, assign, equal)) return "write 'for i from 1 to n'";
  if (found == assign && is_any(wanted, then, do_, close)) return "write '=' to compare; ':=' assigns";
  if (wanted == until && found == semicolon) {
    return after == until ? "remove this ';'" : "put several statements between 'begin' and 'end'";
  }
  if (wanted == when && found == else_) return "write 'otherwise'";
  if (before == equal && is_any(found, less, greater)) return found == less ? "write '<='" : "write '>='";
  if (is_comparison(found) && wanted != integer && wanted != assign && wanted != name) {
    return "comparisons do not chain: join them with 'and'";
  }
  if (found == divide && after == times) return "a comment runs from '#' or '//' to the end of its line";
  if (found == not_ && wanted == integer) return "put 'not' and its operand in parentheses";
  if (is_keyword(found) && (wanted == name || after == assign)) {
    return in_quotes(scanner.text(scanner.current())) + " is a keyword, and cannot be a name";
  }
  if (is_keyword(before) && found == assign) {
    return in_quotes(scanner.text(scanner.previous())) + " is a keyword, and cannot be a name";
  }
  if (found == semicolon && is_any(before, then, else_, do_, colon)) return "write 'skip' to do nothing";
  if (found == semicolon && is_any(before, semicolon, begin)) return "remove this ';'";
  if (wanted == assign && before == name) return hint_for_word(scanner.text(scanner.previous()));
  if (found == name && !is_any(after, assign, colon, open_index))
    return hint_for_word(scanner.text(scanner.current()));
  return "";
}

}  // namespace

Diagnostic unexpected(const Scanner& scanner, const std::string& what, Type wanted) {
  const Token& found = scanner.current();
  if (found.type == Type::unknown) return unknown_character(found, scanner.text(found));
  Diagnostic fault{.position = found.position, .hint = hint_for_slip(scanner, wanted)};
  fault.message = "expected " + what + ", found " +
                  (found.type == Type::end_of_file ? "the end of the file" : in_quotes(scanner.text(found)));
  if (wanted == Type::semicolon && fault.hint.empty()) {
    fault.position = scanner.previous().end();
    fault.hint = "a ';' separates statements";
  }
  return fault;
}

Diagnostic unopened(const Scanner& scanner) {
  const Token& found = scanner.current();
  const char* opener = found.type == Type::end     ? "'begin'"
                       : found.type == Type::else_ ? "'if'"
                       : found.type == Type::until ? "'do'"
                                                   : "'case'";
  Diagnostic fault{.position = found.position,
                   .message = in_quotes(spelling(found.type)) + " without its " + opener};
  if (found.type == Type::else_) {
    fault.hint = "a ';' before 'else' ends the 'if': put several statements between 'begin' and 'end'";
  }
  return fault;
}

}  // namespace nestflow::nest
