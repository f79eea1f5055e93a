#include "nest/parse_state.hpp"

#include <utility>

#include "nest/hints.hpp"

namespace nestflow::nest {

ParseState::ParseState(Scanner& scanner, ProgramBuilder& builder, Faults& faults, std::size_t stack_bytes)
    : scanner_(scanner),
      builder_(builder),
      faults_(faults),
      stack_base_(reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)) + 4096),
      stack_bytes_(stack_bytes) {}

void ParseState::too_deep() {
  if (depth_ <= max_depth + 2) throw OutOfStack{};
  faults_.add({.position = scanner_.current().position,
               .message = "nesting too deep: the limit is " + std::to_string(max_depth) + " levels"});
  throw GiveUp{};
}

void ParseState::report(Diagnostic fault) {
  constexpr std::uint32_t most_errors = 1000;  // silent ones too: by then the text is not Nest at all
  if (++errors_ > most_errors) throw GiveUp{};
  const std::uint32_t at = scanner_.current().offset;
  const bool separated =
      scanner_.text(std::exchange(last_error_, at), at).find_first_of(";\n") != std::string_view::npos;
  if (errors_ == 1 || (separated && at > quiet_until_)) faults_.add(std::move(fault));
  quiet_until_ = scanner_.next().offset;
}

void ParseState::report_expected(const std::string& what, Type wanted) {
  report(unexpected(scanner_, what, wanted));
}

void ParseState::note_end() {
  const Token& end = scanner_.current();
  const Frame& opener = frames_.back();
  if (misaligned_.start.line == 0 && end.position.column == end.indent && end.indent < opener.indent) {
    misaligned_ = opener;
  }
}

void ParseState::missing_end() {
  if (faults_.unsure) return;
  const bool within = misaligned_.start > frames_.back().start;
  const Frame& opener = within ? misaligned_ : frames_.back();
  const std::string word = opener.rule == Rule::block ? "'begin'" : "'case'";
  report({.position = scanner_.current().position,
          .message = "missing 'end' for the " + word + " on line " + std::to_string(opener.start.line),
          .note = "this " + word + " has no 'end'",
          .note_position = opener.start});
  faults_.unsure = true;
}

void ParseState::mismatch(Type wanted) {
  if (wanted == Type::semicolon) return;  // whoever predicted it has reported that it is missing
  if (wanted == Type::end) return missing_end();
  report_expected(wanted == Type::name          ? "a name"
                  : wanted == Type::integer     ? "an integer"
                  : wanted == Type::end_of_file ? "the end of the file"
                                                : in_quotes(spelling(wanted)),
                  wanted);
  if (wanted == Type::until && current() == Type::semicolon && next() == Type::until) {
    consume();
    return consume();
  }
  if (is_any(wanted, Type::then, Type::do_)) {
    if (is_any(current(), Type::then, Type::do_, Type::colon)) return consume();
    if (starts_statement(current())) return;
  }
  throw SyntaxError{};
}

void ParseState::no_alternative(Rule rule) {
  switch (rule) {
    case Rule::statement: report_expected("a statement"); break;
    case Rule::named:
      if (current() == Type::name && scanner_.spells_shared(scanner_.previous())) {
        report({.position = scanner_.previous().position,
                .message = "a declaration cannot stand among statements",
                .hint = "move it above them, outside any process"});
      } else {
        report_expected("':='", Type::assign);
      }
      break;
    case Rule::arm: report_expected("'when' or 'otherwise'", Type::when); break;
    case Rule::for_: report_expected("'to' or 'downto'", Type::to); break;
    default: report_expected("an expression", Type::integer);
  }
  throw SyntaxError{};
}

bool ParseState::semicolon_before_else() {
  if (current() != Type::semicolon) return false;
  report({.position = scanner_.current().position,
          .message = "unexpected ';' before 'else'",
          .hint = "remove this ';': it ends the whole 'if'"});
  consume();
  return true;
}

bool ParseState::arm_follows() {
  const bool separated = current() == Type::semicolon;
  const Type after = separated ? next() : current();
  if (is_any(after, Type::when, Type::otherwise)) {
    if (!separated) report_expected("';'", Type::semicolon);
    return true;
  }
  if (after == Type::end || after == Type::end_of_file || starts_declaration(after)) return false;
  if (separated) consume();
  // What is indented no further than the `case` comes after it.
  if (scanner_.current().indent > frames_.back().indent || !starts_statement(after)) {
    Diagnostic fault = unexpected(scanner_, "'when', 'otherwise' or 'end'", Type::when);
    if (fault.hint.empty() && starts_statement(after))
      fault.hint = "put an arm's statements between 'begin' and 'end'";
    report(std::move(fault));
    faults_.unsure = true;
  }
  return false;
}

// Whether the innermost list of statements stops at this token, perhaps for lack of its `end`.
bool ParseState::ends_list(Type type) const {
  if (type == Type::end_of_file) return true;
  if (frames_.empty()) return false;
  if (type == Type::end || starts_declaration(type)) return true;
  auto around = frames_.rbegin() + 1;
  while (around != frames_.rend() && around->rule == Rule::statement) ++around;
  if (around == frames_.rend()) return false;
  return (type == Type::else_ && around->rule == Rule::if_) ||
         (type == Type::until && around->rule == Rule::until) ||
         (is_any(type, Type::when, Type::otherwise) && around->rule == Rule::case_);
}

bool ParseState::mend_list() {
  const bool separated = current() == Type::semicolon;
  if (ends_list(separated ? next() : current())) return false;
  if (separated) {
    consume();
  } else if (starts_statement(current())) {
    faults_.unsure |= scanner_.current().position.line == scanner_.previous().position.line;
    report_expected("';'", Type::semicolon);
  }
  pass_strays(separated);
  return starts_statement(current());
}

void ParseState::pass_strays(bool separated) {
  while (!starts_statement(current()) && !ends_list(current())) {
    const Type stray = current();
    const Position position = scanner_.current().position;
    if (starts_declaration(stray) && next() == Type::name) {
      if (!faults_.unsure) {
        report({.position = position,
                .message = "a declaration cannot follow the top-level statements",
                .hint = "move it above them"});
      }
      faults_.unsure = true;
      parse(Rule::declaration);
      builder_.begin_main();
    } else if (is_any(stray, Type::end, Type::else_, Type::until, Type::when, Type::otherwise) &&
               next() != Type::assign) {
      if (!faults_.unsure) report(unopened(scanner_));
      faults_.unsure = true;
      consume();
      if (is_any(stray, Type::until, Type::when)) resynchronize();
    } else {
      report_expected(separated ? "a statement" : frames_.empty() ? "';'" : "';' or 'end'");
      consume();
      if (stray == Type::semicolon) continue;
      faults_.unsure = true;
      resynchronize();
    }
    if (current() == Type::semicolon) consume();
    separated = true;
  }
}

void ParseState::resynchronize() {
  using enum Type;
  for (;; consume()) {
    const Type type = current();
    if (is_any(type, semicolon, end, end_of_file, else_, until, when, otherwise, proc, process)) break;
    if (type == colon || type == of) faults_.unsure = true;
    if (!is_any(type, then, do_, begin, if_, while_, for_, case_)) continue;
    // The statements inside the abandoned one may have errors of their own.
    faults_.unsure = true;
    if (type == then || type == do_) consume();
    parse(Rule::statement);
    return;
  }
  quiet_until_ = scanner_.current().offset;
}

void ParseState::recover(Rule rule) {
  if (rule == Rule::statement) {
    builder_.unwind(frames_.back().open_statements);
    const bool slip = current() == Type::equal;
    faults_.unsure |= !slip;
    resynchronize();
  } else if (rule == Rule::declaration) {
    faults_.unsure = true;
    while (!is_any(current(), Type::begin, Type::end_of_file) && !starts_declaration(current())) consume();
    if (current() == Type::begin) parse(Rule::block);
  } else {
    throw SyntaxError{};
  }
}

}  // namespace nestflow::nest
