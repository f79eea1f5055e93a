#include <clang/AST/Attr.h>
#include <llvm/Support/SaveAndRestore.h>

#include <algorithm>

#include "c/clang/translator.hpp"

namespace nestflow::c {
namespace {

std::string_view kind_of(const clang::Stmt* s) {
  switch (s->getStmtClass()) {
    case clang::Stmt::CompoundStmtClass: return "block";
    case clang::Stmt::DeclStmtClass: return "declaration";
    case clang::Stmt::NullStmtClass: return "empty";
    case clang::Stmt::IfStmtClass: return "if";
    case clang::Stmt::SwitchStmtClass: return "switch";
    case clang::Stmt::WhileStmtClass: return "while";
    case clang::Stmt::DoStmtClass: return "do";
    case clang::Stmt::ForStmtClass: return "for";
    case clang::Stmt::BreakStmtClass: return "break";
    case clang::Stmt::ContinueStmtClass: return "continue";
    case clang::Stmt::ReturnStmtClass: return "return";
    case clang::Stmt::GotoStmtClass:
    case clang::Stmt::IndirectGotoStmtClass: return "goto";
    case clang::Stmt::GCCAsmStmtClass: return "asm";
    default: return "expression";
  }
}

// Waiting for the syntax tree's nodes costs more than translating them. Clang allocates those of a function
// one after another, mostly between its declaration and its body.
void prefetch(const clang::FunctionDecl& function, const clang::Stmt* body) {
  constexpr std::uintptr_t most = 128 << 10;
  constexpr std::uintptr_t cache_line = 64;
  const std::uintptr_t bytes =
      reinterpret_cast<std::uintptr_t>(body) - reinterpret_cast<std::uintptr_t>(&function);
  for (std::uintptr_t k = 0; bytes < 4 * most && k < std::min(bytes, most); k += cache_line) {
    __builtin_prefetch(reinterpret_cast<const char*>(&function) + k, 0, 2);
  }
}

}  // namespace

Procedure Translator::translate(const clang::FunctionDecl& function) {
  const clang::Stmt* body = function.getBody();
  prefetch(function, body);
  variables_.clear();
  memory_.clear();
  target_numbers_.clear();
  targets_.clear();
  homonyms_.clear();
  numbered_names_.clear();
  static_initializers_.clear();
  computed_goto_.reset();
  resumptions_.clear();
  not_plain_.clear();
  second_return_ = none;
  last_end_ = {};

  for (const clang::ParmVarDecl* parameter : function.parameters()) declare(*parameter);
  draft_.end_parameters();
  for (const clang::ParmVarDecl* parameter : function.parameters())
    evaluate_sizes(parameter->getOriginalType());
  draft_.conclude();
  const auto* block = reading_.terse ? llvm::dyn_cast<clang::CompoundStmt>(body) : nullptr;
  block != nullptr ? statements(body_of(*block)) : statement(body);
  dispatchers();

  Procedure procedure = draft_.finish();
  procedure.labels = std::exchange(labels_, {});
  procedure.name = function.getName();
  procedure.position = at(function.getLocation());
  return procedure;
}

// Returns the statement under them.
const clang::Stmt* Translator::place_labels(const clang::Stmt* s) {
  for (; const clang::Stmt* inner = under_label(s); s = inner) {
    const auto* named = llvm::dyn_cast<clang::LabelStmt>(s);
    if (named != nullptr && reading_.places != nullptr) labels_.emplace_back(named->getName());
    // Only the cases of an irregular switch are targets.
    if (named == nullptr && !target_numbers_.contains(s)) continue;
    Target& here = named != nullptr ? target(named->getDecl()) : target(s);
    if (!std::exchange(here.placed, true)) draft_.place(here.label);
  }
  return s;
}

// Adds to the open sequence.
void Translator::statements(std::span<const clang::Stmt* const> written) {
  using clang::Stmt;
  const std::uint32_t depth = draft_.depth();
  for (const Stmt* s : written) __builtin_prefetch(s);
  for (const Stmt* s : written) {
    if (!reading_.terse || under_label(s) != nullptr || llvm::isa<clang::WhileStmt, clang::DoStmt>(s)) {
      // A label or a loop's test must not take in what came before.
      draft_.conclude();
      statement(s);
      continue;
    }
    draft_.occupy();
    if (llvm::isa<clang::Expr>(s)) {
      evaluate(s);
    } else if (const auto* declarations = llvm::dyn_cast<clang::DeclStmt>(s)) {
      for (const clang::Decl* declared : declarations->decls()) declaration(declared);
    } else {
      unlabelled(s);
      draft_.close_to(depth);
    }
  }
  draft_.conclude();
}

// Adds exactly one statement.
void Translator::statement(const clang::Stmt* s) {
  const auto first_label = static_cast<std::uint32_t>(labels_.size());
  if (under_label(s) != nullptr) s = place_labels(s);
  const auto end_label = static_cast<std::uint32_t>(labels_.size());
  const std::uint32_t depth = draft_.depth();
  const Statement announced = draft_.announce();
  if (!reading_.terse) {
    const Position start = at(s->getBeginLoc());
    draft_.source(announced) = {kind_of(s), start};
    if (reading_.places != nullptr) draft_.mark(start);
  }
  unlabelled(s);
  draft_.close_to(depth);
  if (reading_.places == nullptr) return;

  // Clang would find the end of an `else if` chain anew for each link.
  if (!llvm::isa<clang::IfStmt, clang::WhileStmt, clang::ForStmt, clang::SwitchStmt>(s)) {
    last_end_ = std::max(last_end_, reading_.places->end(s->getEndLoc(), context_.getLangOpts()));
  } else if (const auto* selecting = llvm::dyn_cast<clang::SwitchStmt>(s)) {
    if (const auto* body = llvm::dyn_cast<clang::CompoundStmt>(selecting->getBody())) {
      last_end_ = std::max(last_end_, reading_.places->end(body->getRBracLoc(), context_.getLangOpts()));
    }
  }
  StatementSource& source = draft_.source(announced);
  source = {source.kind, source.start, last_end_, first_label, end_label};
}

void Translator::unlabelled(const clang::Stmt* s) {
  using clang::Stmt;
  using llvm::cast;
  switch (s->getStmtClass()) {
    case Stmt::CompoundStmtClass:
      draft_.begin_sequence();
      return statements(body_of(*cast<clang::CompoundStmt>(s)));
    case Stmt::DeclStmtClass:
      for (const clang::Decl* declared : cast<clang::DeclStmt>(s)->decls()) declaration(declared);
      return draft_.conclude();
    case Stmt::IfStmtClass: {
      const auto* choice = cast<clang::IfStmt>(s);
      return branch(choice->getCond(), choice->getElse() == nullptr ? 1 : 2, [&](std::uint32_t arm) {
        const Stmt* taken = arm == 0 ? choice->getThen() : choice->getElse();
        const auto* block = llvm::dyn_cast<clang::CompoundStmt>(taken);
        statement(reading_.terse && block != nullptr && block->size() == 1 ? block->body_front() : taken);
      });
    }
    case Stmt::SwitchStmtClass: return selection(*cast<clang::SwitchStmt>(s));
    case Stmt::WhileStmtClass:
      return loop(cast<clang::WhileStmt>(s)->getCond(), cast<clang::WhileStmt>(s)->getBody(), nullptr, false);
    case Stmt::DoStmtClass: return do_loop(*cast<clang::DoStmt>(s));
    case Stmt::ForStmtClass: {
      const auto* counting = cast<clang::ForStmt>(s);
      if (const auto* declarations = llvm::dyn_cast_or_null<clang::DeclStmt>(counting->getInit())) {
        for (const clang::Decl* declared : declarations->decls()) declaration(declared);
      } else {
        evaluate(counting->getInit());
      }
      return loop(counting->getCond(), counting->getBody(), counting->getInc(), true);
    }
    // Clang accepts a few of these in a loop's header that belong to no loop.
    case Stmt::BreakStmtClass: return break_ == none ? draft_.stop() : draft_.leave(break_);
    case Stmt::ContinueStmtClass: return continue_ == none ? draft_.stop() : draft_.leave(continue_);
    case Stmt::ReturnStmtClass: evaluate(cast<clang::ReturnStmt>(s)->getRetValue()); return draft_.leave(0);
    case Stmt::GotoStmtClass: return draft_.go_to(target(cast<clang::GotoStmt>(s)->getLabel()).label);
    case Stmt::IndirectGotoStmtClass:
      evaluate(cast<clang::IndirectGotoStmt>(s)->getTarget());
      if (!computed_goto_) computed_goto_ = draft_.label();
      return draft_.go_to(*computed_goto_);
    case Stmt::GCCAsmStmtClass: return assembly(*cast<clang::GCCAsmStmt>(s));
    default: evaluate(s); return draft_.conclude();
  }
}

Variable Translator::declare(const clang::VarDecl& variable) {
  const clang::QualType type = variable.getType();
  const bool escapes = variable.hasAttrs() &&
                       (variable.hasAttr<clang::CleanupAttr>() || variable.hasAttr<clang::BlocksAttr>() ||
                        variable.hasAttr<clang::AsmLabelAttr>());
  if (!type->isScalarType() || type.isVolatileQualified() || escapes || variable.isConstexpr()) return none;
  std::string_view name = reading_.terse ? "" : variable.getName();
  // A report must tell apart the variables of one name.
  if (const unsigned count = reading_.places == nullptr ? 1 : ++homonyms_[name]; count > 1) {
    name = numbered_names_.emplace_back(std::string(name) + '.' + std::to_string(count));
  }
  return variables_[&variable] = draft_.declare(name);
}

void Translator::declaration(const clang::Decl* declared) {
  if (const auto* alias = llvm::dyn_cast<clang::TypedefNameDecl>(declared)) {
    return evaluate_sizes(alias->getUnderlyingType());
  }
  const auto* variable = llvm::dyn_cast<clang::VarDecl>(declared);
  if (variable == nullptr) return;
  evaluate_sizes(variable->getType());
  const clang::Expr* value = variable->getInit();
  if (!variable->hasLocalStorage()) return static_initializers_.push_back(value);

  const Variable v = declare(*variable);
  evaluate(value);
  if (v == none) return;
  // Where control comes only once, the variable is unassigned as it is.
  const bool once = continue_ == none && targets_.empty() && resumptions_.empty();
  if (value == nullptr && once && reading_.places == nullptr && !reading_.spell_out) return;
  const Position position = at(variable->getLocation());
  draft_.assign(v, position, value == nullptr ? Role::declaration : Role::plain, value_of(value));
}

// Outputs are written on every way out, as GCC has it.
void Translator::assembly(const clang::GCCAsmStmt& s) {
  for (const clang::Expr* input : s.inputs()) evaluate(input);
  for (unsigned k = 0; k < s.getNumOutputs(); ++k)
    store(s.getOutputExpr(k), s.isOutputPlusConstraint(k), nullptr);
  if (!s.isAsmGoto()) return draft_.conclude();
  std::vector<Label> labels;
  for (const clang::AddrLabelExpr* label : s.labels()) labels.push_back(target(label->getLabel()).label);
  maybe_go_to(labels);
}

void Translator::loop_body(const clang::Stmt* body, Statement loop) {
  const std::uint32_t depth = draft_.depth();
  const llvm::SaveAndRestore breaks(break_, loop);
  const llvm::SaveAndRestore continues(
      continue_, llvm::isa<clang::CompoundStmt>(body) ? draft_.next_statement() : draft_.begin_sequence());
  statement(body);
  draft_.close_to(depth);
}

void Translator::leave_unless(const clang::Expr* condition, Statement loop) {
  const std::uint32_t depth = draft_.depth();
  branch(condition, 2, [&](std::uint32_t arm) { arm == 0 ? draft_.nothing() : draft_.leave(loop); });
  draft_.close_to(depth);
}

// A condition that is one test makes Rosen's `while` or `for`. Any other is a statement of an endless loop.
void Translator::loop(const clang::Expr* condition, const clang::Stmt* body, const clang::Expr* step,
                      bool is_for) {
  const bool folded = std::exchange(fold_, true);
  const bool one_test = condition != nullptr && is_one_test(condition);
  Statement whole = none;
  if (one_test) {
    const Action start = is_for ? draft_.take() : none;
    test(condition);
    const Action tested = draft_.take_test(Role::condition, none);
    whole = is_for ? draft_.begin_for(start, tested) : draft_.begin_while(tested);
  } else {
    if (is_for) draft_.flush();
    whole = draft_.begin_endless();
  }
  const llvm::SaveAndRestore breaks(break_, whole);
  const llvm::SaveAndRestore continues(continue_,
                                       one_test && step == nullptr ? none : draft_.begin_sequence());
  if (!one_test && condition != nullptr) leave_unless(condition, whole);
  fold_ = folded;
  loop_body(body, whole);
  evaluate(step);
  change_memory(condition);
  draft_.conclude();
}

void Translator::do_loop(const clang::DoStmt& s) {
  const clang::Expr* condition = s.getCond();
  const bool folded = std::exchange(fold_, true);
  const bool one_test = is_one_test(condition);
  const bool repeats = one_test || outcomes(condition).holds;
  fold_ = folded;
  if (!repeats) {
    loop_body(s.getBody(), draft_.begin_sequence());
    evaluate(condition);
    draft_.conclude();
  } else if (one_test) {
    const Action start = draft_.take();
    test(condition);
    loop_body(s.getBody(), draft_.begin_until(start, draft_.take_test(Role::condition, none)));
  } else {
    const Statement whole = draft_.begin_endless();
    const Statement round = draft_.begin_sequence();
    loop_body(s.getBody(), whole);
    const llvm::SaveAndRestore continues(continue_, continue_ == none ? round : continue_);
    const llvm::SaveAndRestore folds(fold_, true);
    change_memory(condition);
    leave_unless(condition, whole);
  }
}

Translator::Target& Translator::target(const void* label) {
  const auto [entry, is_new] =
      target_numbers_.try_emplace(label, static_cast<std::uint32_t>(targets_.size()));
  if (is_new) targets_.push_back({draft_.label()});
  return targets_[entry->second];
}

void Translator::maybe_go_to(std::span<const Label> labels) {
  draft_.flush();
  const std::uint32_t depth = draft_.depth();
  draft_.begin_choice(0, false);
  for (const Label label : labels) draft_.go_to(label);
  draft_.close_to(depth);
}

// n jumps to m places take n + m arcs through a dispatcher. They stand after the body.
void Translator::dispatchers() {
  if (!computed_goto_ && resumptions_.empty() && std::ranges::all_of(targets_, &Target::placed)) return;
  draft_.leave(0);
  if (computed_goto_) {
    for (const clang::Expr* value : static_initializers_) {
      const llvm::SaveAndRestore mutes(muted_, true);
      if (value != nullptr && is_plain(value)) evaluate(value);
    }
    std::vector<Label> labels;
    for (const Target& taken : targets_) {
      if (taken.address_taken) labels.push_back(taken.label);
    }
    draft_.place(*computed_goto_);
    maybe_go_to(labels);
    draft_.stop();
  }
  if (!resumptions_.empty()) second_return_ = draft_.add_marker();
  for (const Resumption& resumption : llvm::reverse(resumptions_)) {
    draft_.place(resumption.dispatcher);
    draft_.begin_choice(second_return_, false);
    draft_.go_to(resumption.resume);
    draft_.close_to(0);
  }
  // Such a label stands in an operand that is not evaluated.
  for (const Target& unplaced : targets_) {
    if (!unplaced.placed) draft_.place(unplaced.label);
  }
  draft_.stop();
}

}  // namespace nestflow::c
