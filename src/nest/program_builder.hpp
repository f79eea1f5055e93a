// The grammar's actions: they build each procedure's tree and effects, and check what the syntax cannot.
// "The token" is the one just matched.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "nest/faults.hpp"
#include "nest/scanner.hpp"
#include "nestflow/analyses/program.hpp"
#include "nestflow/tree/builder.hpp"

namespace nestflow::nest {

// The names that hold in the whole file, wherever they are declared.
struct Globals {
  std::vector<Symbol> channels{}, shared{};
};

class ProgramBuilder {
 public:
  // `globals` are those that an earlier reading of the same text found.
  ProgramBuilder(const Scanner& scanner, Faults& faults, Program& program, Globals globals);

  // Declarations (declarations.cpp).
  void begin_procedure(bool process);
  void parameter();
  void end_procedure();
  void channel(bool rendezvous);
  void shared();
  void begin_main();
  void end_main();
  // A global was declared after its name had been taken for a variable: read again, knowing `globals()`.
  bool global_came_late() const { return global_came_late_; }
  const Globals& globals() const { return globals_; }

  // Statements (statements.cpp). `start` begins an effect at the token, which the calls after it fill in.
  void start() { effect_ = {.first_term = terms(), .start = token().position}; }
  void start_named() {
    start();
    hold();
  }
  void target() { assign_to(token().symbol, token().position); }
  void held_target();
  void value() { effect_.value = terms() - 1; }
  void communicate(Role role);
  void simple(std::string_view kind);
  void label();
  void leave();
  void go_to();
  void leave_procedure();
  void begin_block();
  void begin_if();
  void last_arm();
  void begin_case();
  void arm();
  void selector();
  void end_case();
  void begin_while();
  void begin_until();
  void until_test() { effect_ = {.first_term = terms()}; }
  void end_until();
  void for_limit();
  void for_step();
  void begin_for();
  void end();
  // After a syntax error: drops what was begun since `open_statements()` was `count`.
  std::uint32_t open_statements() const { return static_cast<std::uint32_t>(open_.size()); }
  void unwind(std::uint32_t count);

  // Expressions (expressions.cpp). An operator, name or bracket is held until its operands are complete.
  void hold() { held_.push_back({token().type, false, token().symbol, token().position, terms()}); }
  void hold_sign() {
    hold();
    held_.back().prefix = true;
  }
  void drop() { held_.pop_back(); }
  void integer();
  void truth(bool holds) { effects_.add_term({.value = holds ? 1 : 0, .position = token().position}); }
  void variable();
  void cell();
  void call();
  void binary();
  void prefixes(Op op) {
    while (!held_.empty() && (op == Op::negate ? held_.back().prefix : held_.back().type == Type::not_)) {
      apply(op);
    }
  }

 private:
  struct Held {
    Type type;
    bool prefix;
    Symbol symbol;
    Position position;
    std::uint32_t first_term;
  };
  // What a word stands for in each name space.
  struct Meaning {
    std::uint32_t scope = 0;  // the procedure that `variable` and `label` belong to
    Variable variable = none;
    std::uint32_t label = none;
    std::uint32_t channel = none;
    std::uint32_t shared = none;
    Position declared{};  // as a global
    std::uint32_t name = none;
    std::uint32_t procedure = none;
    bool was_variable = false;
  };
  struct LabelUse {
    Symbol symbol;
    Label label;
    Statement statement = none;
    Position position{};
    bool reported = false;
  };
  struct Jump {
    std::uint32_t label;
    Position position;
    bool leaves;
  };
  struct Open {
    Statement statement;
    Action test;
    std::uint32_t first_selector;
    std::uint32_t arms = 0;
    bool exhaustive = false;
  };
  struct Selector {
    Case selects;
    Position position;
  };
  struct Call {
    Symbol callee;
    std::uint32_t arguments;
    Position position;
  };
  struct Declared {
    Position position;
    std::uint32_t parameters = none;  // none until its header is read
    bool process = false;
  };

  const Token& token() const { return scanner_.previous(); }
  std::uint32_t terms() const { return static_cast<std::uint32_t>(effects_.terms().size()); }
  std::string quote(Symbol symbol) const { return in_quotes(scanner_.word(symbol)); }
  // After a fault the checks go on, but no tree is made.
  bool sound() const { return !faults_.any(); }
  Held take_held() {
    const Held held = held_.back();
    held_.pop_back();
    return held;
  }
  Meaning& meaning(Symbol symbol) {
    if (symbol >= meanings_.size()) meanings_.resize(std::size_t{symbol} * 2 + 1);
    Meaning& found = meanings_[symbol];
    if (found.scope != scope_) {
      found.scope = scope_;
      found.variable = found.label = none;
    }
    return found;
  }

  void begin_scope(std::string_view name, Position position, bool process);
  void end_scope();
  void make_room();
  bool declare_global(std::uint32_t Meaning::* kind, std::vector<Symbol>& symbols);
  void check_jumps();
  void check_calls();
  void twice(const std::string& what, Position again, Position first);

  void assign_to(Symbol symbol, Position position);
  Action finish_effect();
  Action finish_test(Role role);
  void add_source(std::string_view kind, Action action, Position end);
  void open(std::string_view kind, Action action, Action test = none);
  std::uint32_t label_of(Symbol symbol);
  Term counter_of(const Effect& start) const;
  void add_counter(const Effect& start);

  Variable variable_of(Symbol symbol);
  bool is_shared(const Meaning& name) const { return name.shared != none && procedure_.process; }
  std::optional<std::uint64_t> literal(bool negated);
  void apply(Op op, std::int64_t value = 0);
  void add_binary(Op op, Position position, bool hidden);
  std::uint32_t name_of(Symbol symbol);

  const Scanner& scanner_;
  Faults& faults_;
  Program& program_;
  std::vector<Meaning> meanings_;
  Globals globals_;
  std::vector<Declared> declared_;
  std::vector<Call> calls_;
  Position declared_main_;
  bool global_came_late_ = false;

  // The procedure being read. Its buffers serve the next one too.
  std::uint32_t scope_ = 0;
  std::uint32_t scope_offset_ = 0;
  std::size_t room_ = 0;  // statements until `make_room`
  Procedure procedure_;
  TreeBuilder tree_;
  Effects effects_;
  std::vector<StatementSource> sources_;
  std::vector<LabelUse> labels_;
  std::vector<Jump> doubtful_jumps_;
  std::vector<Open> open_;
  std::vector<Selector> selectors_;
  std::vector<Held> held_;
  std::uint32_t labels_given_ = 0;

  // The statement being read.
  Effect effect_;
  Action for_start_ = none;
  bool downward_ = false;
};

}  // namespace nestflow::nest
