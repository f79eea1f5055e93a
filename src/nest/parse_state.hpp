// Where the generated parser stands, what it does about a syntax error, and how deep it may go.
//
// A slip whose repair is plain (a missing `;`, `then` or `end`) is reported and read past. Any other error
// abandons its statement, and parsing goes on at the next place that is sure to begin or end one.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "nest/faults.hpp"
#include "nest/program_builder.hpp"
#include "nest/scanner.hpp"

namespace nestflow::nest {

// The rules of the grammar that matter here.
enum class Rule : std::uint8_t {
  declaration,
  statement,
  named,
  block,
  if_,
  case_,
  until,
  for_,
  arm,
  statements,
  expression,
  other
};

// Abandons a statement or declaration; it has been reported.
struct SyntaxError {};
// The text nests too deeply for the stack that the parser was given.
struct OutOfStack {};

class ParseState {
 public:
  ParseState(Scanner& scanner, ProgramBuilder& builder, Faults& faults, std::size_t stack_bytes);
  virtual ~ParseState() = default;

  // Rules that nest or recover tell of their start and end.
  void enter(Rule rule) {
    if (rule == Rule::statement || rule == Rule::expression) {
      if (++depth_ > max_depth + 2 || stack_used() > stack_bytes_) [[unlikely]]
        too_deep();
    }
    const Token& first = scanner_.current();
    frames_.push_back({rule, builder_.open_statements(), first.position, first.indent});
  }
  void leave() {
    const Rule rule = frames_.back().rule;
    if (rule == Rule::statement || rule == Rule::expression) --depth_;
    frames_.pop_back();
  }

  void match(Type type) {
    if (current() != type) [[unlikely]]
      return mismatch(type);
    if (type == Type::end) note_end();
    scanner_.advance();
  }
  Type current() const { return scanner_.current().type; }
  void consume() { scanner_.advance(); }
  void mark_shared() { scanner_.mark_shared(); }

  // The decisions that one token does not settle.
  bool else_follows() {
    return current() == Type::else_ || (next() == Type::else_ && semicolon_before_else());
  }
  bool statement_follows() {
    return (current() == Type::semicolon && starts_statement(next())) || mend_list();
  }
  bool arm_follows();

  // Reports and passes whatever neither starts a statement nor ends their list.
  void skip_strays() {
    if (!starts_statement(current())) pass_strays(true);
  }
  // No alternative of a rule fits. Throws `SyntaxError`.
  [[noreturn]] void no_alternative(Rule rule);
  // Called in each rule that a `SyntaxError` passes through. Throws it on, or moves to where parsing resumes.
  void recover(Rule rule);

 protected:
  virtual void parse(Rule rule) = 0;

 private:
  struct Frame {
    Rule rule;
    std::uint32_t open_statements;
    Position start;
    std::uint32_t indent;
  };

  Type next() const { return scanner_.next().type; }
  std::size_t stack_used() const {
    return stack_base_ - reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
  }
  [[noreturn]] void too_deep();
  void note_end();
  void mismatch(Type wanted);
  void missing_end();
  bool semicolon_before_else();
  bool mend_list();
  bool ends_list(Type type) const;
  void pass_strays(bool separated);
  void resynchronize();
  void report(Diagnostic fault);
  void report_expected(const std::string& what, Type wanted = Type::unknown);

  Scanner& scanner_;
  ProgramBuilder& builder_;
  Faults& faults_;
  std::vector<Frame> frames_;
  std::uint32_t depth_ = 0;
  std::uintptr_t stack_base_;
  std::size_t stack_bytes_;
  // The first `begin` or `case` whose `end` stood too far left: the likely one to lack its own.
  Frame misaligned_{};
  // An error follows from the last one if no `;` or line break parts them, or if it comes right after.
  std::uint32_t last_error_ = 0, quiet_until_ = 0;
  std::uint32_t errors_ = 0;
};

// Runs the generated parser over all of the scanner's text. Throws `GiveUp` and `OutOfStack`.
void parse(Scanner& scanner, ProgramBuilder& builder, Faults& faults, std::size_t stack_bytes);

}  // namespace nestflow::nest
