// Keeps Clang from overflowing its stack.
#pragma once

#include <clang/Basic/Diagnostic.h>
#include <clang/Lex/Token.h>

#include <cstdint>
#include <vector>

namespace nestflow::c {

/// Watches the tokens, and ends the input where it needs more than `stack_bytes`. The parser recurses on
/// nested statements, which shows in its stack. It reads a chain of operators in a loop, but what follows
/// recurses on the chain, so the operators of a statement are counted.
class DepthGuard {
 public:
  DepthGuard(clang::DiagnosticsEngine& diagnostics, std::size_t stack_bytes, bool& stopped)
      : diagnostics_(diagnostics), stack_bytes_(stack_bytes), stopped_(stopped) {}

  void operator()(const clang::Token& token) {
    count(token);
    // The rest of the stack is for the passes over the syntax tree, whose frames are larger.
    const bool too_deep = base_ - frame() > stack_bytes_ / 4;
    if (!stopped_ && (too_deep || operators_ > stack_bytes_ / bytes_per_operator)) {
      stopped_ = true;
      diagnostics_.Report(
          token.getLocation(),
          diagnostics_.getCustomDiagID(clang::DiagnosticsEngine::Fatal,
                                       "this code is nested too deeply, or is too long a statement"));
    }
    if (stopped_ && !token.isAnnotation()) const_cast<clang::Token&>(token).setKind(clang::tok::eof);
  }

 private:
  static constexpr std::size_t bytes_per_operator = 1024;

  struct Braces {
    /// Those of the expression that the braces stand in.
    std::size_t operators_before = 0;
    /// The commas of an initializer list make no chain, outside parentheses.
    bool is_list = false;
    int parentheses = 0;
  };

  static std::uintptr_t frame() { return reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)); }

  void count(const clang::Token& token) {
    namespace tok = clang::tok;
    Braces& inner = braces_.back();
    if (token.isOneOf(tok::l_paren, tok::l_square)) ++inner.parentheses;
    if (token.isOneOf(tok::r_paren, tok::r_square)) --inner.parentheses;
    if (token.isOneOf(tok::kw_if, tok::kw_while, tok::kw_for, tok::kw_switch, tok::kw_do, tok::kw_case,
                      tok::semi) ||
        (token.is(tok::comma) && inner.is_list && inner.parentheses == 0)) {
      operators_ = inner.operators_before;
    } else if (token.is(tok::l_brace)) {
      // A compound literal counts as a block, which errs on the safe side.
      const bool is_list = previous_ == tok::equal || (inner.is_list && previous_ != tok::l_paren) ||
                           (braces_.size() == 1 && previous_ != tok::r_paren && previous_ != tok::semi);
      braces_.push_back({operators_, is_list});
    } else if (token.is(tok::r_brace) && braces_.size() > 1) {
      operators_ = braces_.size() == 2 && !inner.is_list ? 0 : inner.operators_before;
      braces_.pop_back();
    } else if (tok::getPunctuatorSpelling(token.getKind()) != nullptr) {
      ++operators_;
    }
    previous_ = token.getKind();
  }

  clang::DiagnosticsEngine& diagnostics_;
  std::size_t stack_bytes_;
  bool& stopped_;
  std::uintptr_t base_ = frame() + 65536;
  std::size_t operators_ = 0;
  std::vector<Braces> braces_{1};
  clang::tok::TokenKind previous_ = clang::tok::semi;
};

}  // namespace nestflow::c
