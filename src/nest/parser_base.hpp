// The base class of the generated parser.
//
// Generated rules call ANTLR's runtime by unqualified names, and this class hides those names with inline
// ones. So the rules run as generated, but with no parse tree, no token objects and no virtual calls.
#pragma once

#include <antlr4-runtime.h>

#include <array>
#include <atomic>
#include <memory>

#include "nest/parse_state.hpp"

namespace nestflow::nest {

class ParserBase : public antlr4::Parser {
 public:
  explicit ParserBase(antlr4::TokenStream* unused) : Parser(unused) {}

  void attach(ParseState& state, ProgramBuilder& builder) {
    state_ = &state;
    build = &builder;
  }

 protected:
  // For the grammar's actions.
  ProgramBuilder* build = nullptr;
  void mark_shared() { state_->mark_shared(); }
  void skip_strays() { state_->skip_strays(); }

  // Rules keep nothing in their contexts, so one of each type serves all its calls.
  class Contexts {
   public:
    template <class Context>
    Context* createInstance(antlr4::ParserRuleContext* /*parent*/, int /*state*/) {
      static const std::size_t slot = types_++;
      auto& made = made_.at(slot);
      if (!made) [[unlikely]]
        made = std::make_unique<Context>(nullptr, 0);
      return static_cast<Context*>(made.get());
    }

   private:
    static inline std::atomic<std::size_t> types_ = 0;
    std::array<std::unique_ptr<antlr4::ParserRuleContext>, 32> made_;
  } _tracker;

  // Restores the current rule when one returns.
  class [[nodiscard]] RuleScope {
   public:
    RuleScope(ParserBase& parser, Rule rule)
        : parser_(parser), rule_(rule), outer_(std::exchange(parser.rule_, rule)) {
      if (has_frame()) parser.state_->enter(rule);
    }
    RuleScope(const RuleScope&) = delete;
    ~RuleScope() {
      if (has_frame()) parser_.state_->leave();
      parser_.rule_ = outer_;
    }

   private:
    bool has_frame() const {
      return rule_ != Rule::other && rule_ != Rule::named && rule_ != Rule::arm && rule_ != Rule::statements;
    }
    ParserBase& parser_;
    Rule rule_, outer_;
  };
  static constexpr Rule rule_at(int index);
  template <class Context>
  void enterRule(Context* /*context*/, int /*state*/, int index) {
    entered_ = rule_at(index);
  }
  template <class Exit>
  RuleScope finally(Exit /*unused*/) {
    return {*this, entered_};
  }
  template <class Context>
  void enterOuterAlt(Context* /*context*/, int /*alternative*/) {}
  static void setState(int /*state*/) {}
  static int getState(int /*overload*/ = 0) { return 0; }

  // Tokens.
  template <class Number>
  void match(Number type) {
    state_->match(static_cast<Type>(type));
  }
  void consume(int /*overload*/ = 0) { state_->consume(); }

  // Stands for the token stream, the error strategy and the predictor.
  struct Runtime {
    ParserBase& parser;

    const Runtime* operator->() const { return this; }
    std::size_t LA(int /*one*/) const { return static_cast<std::size_t>(parser.state_->current()); }
    std::size_t adaptivePredict(const Runtime& /*input*/, int /*decision*/, const void* /*context*/) const {
      return parser.predict() ? 1 : 2;
    }
    void sync(ParserBase* /*parser*/) const {}
    void reportMatch(ParserBase* /*parser*/) const {}
    void reportError(ParserBase* /*parser*/, SyntaxError /*reported*/) const {}
    void recoverInline(ParserBase* /*parser*/) const { parser.state_->no_alternative(parser.rule_); }
    void recover(ParserBase* /*parser*/, const std::exception_ptr& /*error*/) const {
      parser.state_->recover(parser.rule_);
    }
  };
  const Runtime _input{*this};
  const Runtime _errHandler{*this};
  template <class Simulator>
  Runtime getInterpreter() {
    return {*this};
  }
  using RecognitionException = SyntaxError;
  [[noreturn]] static SyntaxError NoViableAltException(ParserBase* parser) {
    parser->state_->no_alternative(parser->rule_);
  }

 private:
  // Whether to enter the optional or repeated part that the current rule has come to.
  bool predict() {
    return rule_ == Rule::statements ? state_->statement_follows()
           : rule_ == Rule::if_      ? state_->else_follows()
                                     : state_->arm_follows();
  }

  ParseState* state_ = nullptr;
  Rule rule_ = Rule::other;
  Rule entered_ = Rule::other;
};

}  // namespace nestflow::nest
