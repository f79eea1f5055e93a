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

}  // namespace

Program translate(const Unit& unit) {
  Program program;
  const clang::SourceManager& sources = unit.context.getSourceManager();
  Translator translator(unit, program);
  for (const clang::FunctionDecl* function : unit.functions) {
    const bool own = sources.isWrittenInMainFile(sources.getExpansionLoc(function->getLocation()));
    (own ? program.procedures : program.included).push_back(translator.translate(*function));
  }
  program.sources = unit.places.map();
  program.text = program.sources.entry({1, 1}).file->text;
  return program;
}

Procedure Translator::translate(const clang::FunctionDecl& function) {
  build_.clear();
  idioms_.emplace(unit_, function);
  variables_.clear();
  homonyms_.clear();
  temporaries_ = 0;
  target_numbers_.clear();
  targets_.clear();
  static_initializers_.clear();
  computed_goto_.reset();
  resumptions_.clear();
  heavy_.clear();

  Procedure& procedure = out_.procedure();
  procedure.name = function.getName();
  procedure.position = last_end_ = at(function.getLocation());
  procedure.symbol = symbols_.of(function);
  for (unsigned k = 0; k < function.getNumParams(); ++k) declare(*function.getParamDecl(k), k);
  procedure.parameters = procedure.effects.variables();
  for (const clang::ParmVarDecl* parameter : function.parameters())
    evaluate_sizes(parameter->getOriginalType());
  out_.conclude();
  statement(function.getBody());
  dispatchers();
  return out_.finish();
}

// Returns the statement under them.
const clang::Stmt* Translator::place_labels(const clang::Stmt* s) {
  for (; const clang::Stmt* inner = under_label(s); s = inner) {
    const auto* named = llvm::dyn_cast<clang::LabelStmt>(s);
    if (named != nullptr) out_.procedure().labels.emplace_back(named->getName());
    // Only the cases of an irregular switch are targets.
    if (named == nullptr && !target_numbers_.contains(s)) continue;
    Target& here = named != nullptr ? target(named->getDecl()) : target(s);
    if (!std::exchange(here.placed, true)) out_.place(here.label);
  }
  return s;
}

// Adds exactly one statement. With `result` it is an expression, whose value goes there.
void Translator::statement(const clang::Stmt* s, std::optional<Operand> result) {
  Procedure& procedure = out_.procedure();
  const auto first_label = static_cast<std::uint32_t>(procedure.labels.size());
  s = place_labels(s);
  const auto end_label = static_cast<std::uint32_t>(procedure.labels.size());
  const std::uint32_t depth = out_.depth();
  const clang::SourceLocation first_token = s->getBeginLoc();
  const Position start = at(first_token);
  const Statement announced = out_.announce(start);
  if (idioms_->is_defensive(first_token)) procedure.idioms.defensive.push_back(announced);
  if (idioms_->is_punctuation(first_token)) procedure.idioms.punctuation.push_back(announced);
  if (const auto* e = llvm::dyn_cast<clang::Expr>(s); e != nullptr && result) {
    out_.perform(build_.store(*result, value(e)));
    out_.conclude();
  } else {
    unlabelled(s);
  }
  out_.close_to(depth);

  // Clang would find the end of an `else if` chain anew for each link.
  const auto* selecting = llvm::dyn_cast<clang::SwitchStmt>(s);
  const clang::Stmt* last =
      selecting != nullptr && llvm::isa<clang::CompoundStmt>(selecting->getBody()) ? selecting->getBody() : s;
  if (!llvm::isa<clang::IfStmt, clang::WhileStmt, clang::ForStmt, clang::SwitchStmt>(last)) {
    last_end_ =
        std::max(last_end_, unit_.places.end(last->getEndLoc(), procedure.position, context_.getLangOpts()));
  }
  out_.source(announced) = {kind_of(s), start, last_end_, first_label, end_label};
}

void Translator::unlabelled(const clang::Stmt* s) {
  using clang::Stmt;
  using llvm::cast;
  switch (s->getStmtClass()) {
    case Stmt::CompoundStmtClass:
      out_.begin_sequence();
      for (const Stmt* inner : cast<clang::CompoundStmt>(s)->body()) statement(inner);
      return;
    case Stmt::DeclStmtClass:
      for (const clang::Decl* declared : cast<clang::DeclStmt>(s)->decls()) declaration(declared);
      return out_.conclude();
    case Stmt::IfStmtClass: {
      const auto* choice = cast<clang::IfStmt>(s);
      return branch(choice->getCond(), choice->getElse() == nullptr ? 1 : 2,
                    [&](std::uint32_t arm) { statement(arm == 0 ? choice->getThen() : choice->getElse()); });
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
        discard(llvm::cast_or_null<clang::Expr>(counting->getInit()));
      }
      return loop(counting->getCond(), counting->getBody(), counting->getInc(), true);
    }
    // Clang accepts a few of these in a loop's header that belong to no loop.
    case Stmt::BreakStmtClass: return break_ == none ? out_.stop() : out_.leave(break_);
    case Stmt::ContinueStmtClass: return continue_ == none ? out_.stop() : out_.leave(continue_);
    case Stmt::ReturnStmtClass:
      if (const clang::Expr* result = cast<clang::ReturnStmt>(s)->getRetValue())
        out_.perform(build_.evaluate(value(result)));
      return out_.leave(0);
    case Stmt::GotoStmtClass: return out_.go_to(target(cast<clang::GotoStmt>(s)->getLabel()).label);
    case Stmt::IndirectGotoStmtClass:
      discard(cast<clang::IndirectGotoStmt>(s)->getTarget());
      if (!computed_goto_) computed_goto_ = out_.label();
      return out_.go_to(*computed_goto_);
    case Stmt::GCCAsmStmtClass: return assembly(*cast<clang::GCCAsmStmt>(s));
    case Stmt::SEHTryStmtClass: throw Error("'__try' is not supported");
    default: discard(llvm::dyn_cast<clang::Expr>(s)); return out_.conclude();
  }
}

// Outputs are written on every way out, as GCC has it.
void Translator::assembly(const clang::GCCAsmStmt& s) {
  llvm::SmallVector<Operand, 4> inputs;
  llvm::SmallVector<Place, 2> outputs;
  for (const clang::Expr* input : s.inputs()) inputs.push_back(value(input));
  for (unsigned k = 0; k < s.getNumOutputs(); ++k) {
    outputs.push_back(place(s.getOutputExpr(k)));
    if (s.isOutputPlusConstraint(k)) inputs.push_back(read(outputs.back()));
  }
  discard(unknown_call(Type::opaque(), inputs, s.getAsmLoc()));
  for (const Place& output : outputs) write(output, unknown(output.type));
  if (!s.isAsmGoto()) return out_.conclude();
  std::vector<Label> labels;
  for (const clang::AddrLabelExpr* label : s.labels()) labels.push_back(target(label->getLabel()).label);
  maybe_go_to(labels);
}

void Translator::loop_body(const clang::Stmt* body, Statement loop) {
  const std::uint32_t depth = out_.depth();
  const llvm::SaveAndRestore breaks(break_, loop);
  const llvm::SaveAndRestore continues(
      continue_, llvm::isa<clang::CompoundStmt>(body) ? out_.next_statement() : out_.begin_sequence());
  statement(body);
  out_.close_to(depth);
}

void Translator::leave_unless(const clang::Expr* condition, Statement loop) {
  const std::uint32_t depth = out_.depth();
  branch(condition, 2, [&](std::uint32_t arm) { arm == 0 ? out_.simple() : out_.leave(loop); }, true);
  out_.close_to(depth);
}

// A condition that is one test makes Rosen's `while` or `for`. Any other is a statement of an endless loop.
void Translator::loop(const clang::Expr* condition, const clang::Stmt* body, const clang::Expr* step,
                      bool is_for) {
  const bool one_test = condition != nullptr && is_one_test(condition);
  Statement whole = none;
  if (one_test) {
    const Action start = is_for ? out_.take() : none;
    out_.perform(test(condition));
    const Action tested = out_.take();
    whole = is_for ? out_.begin_for(start, tested) : out_.begin_while(tested);
  } else {
    if (is_for) out_.flush();
    whole = out_.begin_endless();
  }
  const llvm::SaveAndRestore breaks(break_, whole);
  const llvm::SaveAndRestore continues(continue_, one_test && step == nullptr ? none : out_.begin_sequence());
  if (!one_test && condition != nullptr) leave_unless(condition, whole);
  loop_body(body, whole);
  discard(step);
  out_.conclude();
}

void Translator::do_loop(const clang::DoStmt& s) {
  const clang::Expr* condition = s.getCond();
  const bool one_test = is_one_test(condition);
  const bool repeats = one_test || constant_truth(condition).value_or(true);
  if (!repeats) {
    loop_body(s.getBody(), out_.begin_sequence());
  } else if (one_test) {
    const Action start = out_.take();
    // An `until` ends when its test holds.
    Effect ends = test(condition);
    const Term top = out_.effects().terms()[ends.value];
    ends.value = out_.effects().add_term(
        {.size = top.size + 1, .op = Op::logical_not, .hidden = true, .type = type_of(context_.IntTy)});
    ends.end_term = ends.value + 1;
    loop_body(s.getBody(), out_.begin_until(start, out_.effects().add(ends)));
  } else {
    const Statement whole = out_.begin_endless();
    const Statement round = out_.begin_sequence();
    loop_body(s.getBody(), whole);
    const llvm::SaveAndRestore continues(continue_, continue_ == none ? round : continue_);
    leave_unless(condition, whole);
  }
}

Translator::Target& Translator::target(const void* label) {
  const auto [entry, is_new] =
      target_numbers_.try_emplace(label, static_cast<std::uint32_t>(targets_.size()));
  if (is_new) targets_.push_back({out_.label()});
  return targets_[entry->second];
}

void Translator::maybe_go_to(std::span<const Label> labels) {
  out_.flush();
  const std::uint32_t depth = out_.depth();
  out_.begin_choice(0, false);
  for (const Label label : labels) out_.go_to(label);
  out_.close_to(depth);
}

void Translator::note_label_addresses(const clang::Stmt* initializer) {
  if (initializer == nullptr) return;
  if (const auto* taken = llvm::dyn_cast<clang::AddrLabelExpr>(initializer))
    target(taken->getLabel()).address_taken = true;
  for (const clang::Stmt* child : initializer->children()) note_label_addresses(child);
}

// n jumps to m places take n + m arcs through a dispatcher. They stand after the body.
void Translator::dispatchers() {
  if (!computed_goto_ && resumptions_.empty() && std::ranges::all_of(targets_, &Target::placed)) return;
  out_.leave(0);
  if (computed_goto_) {
    for (const clang::Expr* initializer : static_initializers_) note_label_addresses(initializer);
    std::vector<Label> labels;
    for (const Target& taken : targets_) {
      if (taken.address_taken) labels.push_back(taken.label);
    }
    out_.place(*computed_goto_);
    maybe_go_to(labels);
    out_.stop();
  }
  if (!resumptions_.empty()) out_.procedure().second_return = out_.effects().add();
  for (const Resumption& resumption : llvm::reverse(resumptions_)) {
    out_.place(resumption.dispatcher);
    out_.begin_choice(out_.procedure().second_return, false);
    out_.go_to(resumption.resume);
    out_.close_to(0);
  }
  // Such a label stands in an operand that is not evaluated.
  for (const Target& unplaced : targets_) {
    if (!unplaced.placed) out_.place(unplaced.label);
  }
  out_.stop();
}

}  // namespace nestflow::c
