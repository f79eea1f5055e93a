#include "c/clang/excuses.hpp"

#include <clang/AST/Attr.h>
#include <clang/Basic/Builtins.h>
#include <clang/Lex/Lexer.h>

#include "c/clang/translator.hpp"

namespace nestflow::c {
namespace {

const clang::DeclRefExpr* named(const clang::Expr* e) {
  return llvm::dyn_cast<clang::DeclRefExpr>(e->IgnoreParenCasts());
}

bool is_void_cast(const clang::Stmt* e) {
  const auto* cast = llvm::dyn_cast<clang::CStyleCastExpr>(e);
  return cast != nullptr && cast->getCastKind() == clang::CK_ToVoid;
}

bool is_empty(const clang::Stmt* s) {
  const auto* block = llvm::dyn_cast<clang::CompoundStmt>(s);
  return block != nullptr ? block->body_empty() : llvm::isa<clang::NullStmt>(s);
}

const clang::Expr* last_of_assignments(const clang::Expr* e) {
  while (true) {
    const auto* inner = llvm::dyn_cast<clang::BinaryOperator>(e->IgnoreParenCasts());
    if (inner == nullptr || inner->getOpcode() != clang::BO_Assign) return e->IgnoreParenCasts();
    e = inner->getRHS();
  }
}

}  // namespace

Excuses::Excuses(const clang::ASTContext& context, const clang::FunctionDecl& function)
    : context_(context), sources_(context.getSourceManager()) {
  visit(function.getBody(), true);
  scan_text(function);
}

bool Excuses::is_constant(const clang::Expr* e) const { return e->isEvaluatable(context_); }

// What is dead in one use of a macro is needed in another.
bool Excuses::in_macro_body(clang::SourceLocation location) const {
  while (location.isMacroID() && sources_.isMacroArgExpansion(location)) {
    location = sources_.getImmediateSpellingLoc(location);
  }
  return location.isMacroID();
}

bool Excuses::store(clang::SourceLocation name, llvm::StringRef variable) const {
  return stores_.contains(name) || dropped_.contains(variable);
}

bool Excuses::unreachable(clang::SourceLocation start) const {
  return in_macro_body(start) || statements_.contains(start) || (has_directive_ && labelled_.contains(start));
}

void Excuses::visit(const clang::Stmt* s, bool is_statement) {
  if (s == nullptr) return;
  if (under_label(s) != nullptr) {
    while (under_label(s) != nullptr) s = under_label(s);
    labelled_.insert(s->getBeginLoc());
    disowned_ = false;
  }
  if (is_statement) visit_statement(s);
  if (const auto* e = llvm::dyn_cast<clang::Expr>(s)) {
    // `(void)sizeof(x)` is how a disabled assertion mentions x.
    if (is_void_cast(e) && llvm::isa<clang::UnaryExprOrTypeTraitExpr>(e->IgnoreParenCasts())) return;
    visit_expression(e);
  }
  const bool before = disowned_;
  const bool branches = !llvm::isa<clang::CompoundStmt, clang::DoStmt, clang::ParenExpr, clang::CastExpr>(s);
  for (const clang::Stmt* child : s->children()) {
    visit(child, !llvm::isa<clang::Expr>(s));
    if (branches) disowned_ = before;
  }
  const auto* call = llvm::dyn_cast<clang::CallExpr>(s);
  disowned_ |= call != nullptr && call->getBuiltinCallee() == clang::Builtin::BI__builtin_unreachable;
}

void Excuses::visit_variable(const clang::VarDecl& variable) {
  mentions_.insert(sources_.getSpellingLoc(variable.getLocation()));
  const clang::Expr* value = variable.getInit();
  if (value == nullptr) return;
  const clang::DeclRefExpr* copied = named(value);
  if (copied != nullptr && copied->getDecl() == &variable) reads_.insert(copied->getLocation());
  if (copied != nullptr || is_constant(value) || variable.hasAttr<clang::UnusedAttr>() ||
      in_macro_body(variable.getLocation())) {
    stores_.insert(variable.getLocation());
  }
}

void Excuses::visit_statement(const clang::Stmt* s) {
  bool idle = llvm::isa<clang::CompoundStmt, clang::NullStmt, clang::DeclStmt>(s);
  bool defensive = llvm::isa<clang::BreakStmt, clang::ContinueStmt, clang::GotoStmt>(s);
  if (const auto* declarations = llvm::dyn_cast<clang::DeclStmt>(s)) {
    for (const clang::Decl* declared : declarations->decls()) {
      const auto* variable = llvm::dyn_cast<clang::VarDecl>(declared);
      if (variable == nullptr) continue;
      visit_variable(*variable);
      idle &= !variable->hasLocalStorage() ||
              !(variable->hasInit() || variable->getType()->isVariablyModifiedType());
    }
  } else if (const auto* leaving = llvm::dyn_cast<clang::ReturnStmt>(s)) {
    const clang::Expr* value = leaving->getRetValue();
    returned_ = value == nullptr ? nullptr : value->IgnoreParenCasts();
    defensive = value == nullptr || named(value) != nullptr || is_constant(value);
  } else if (const auto* call = llvm::dyn_cast<clang::CallExpr>(s)) {
    defensive = call->getDirectCallee() != nullptr && call->getDirectCallee()->isNoReturn();
  } else if (const auto* assembly = llvm::dyn_cast<clang::AsmStmt>(s)) {
    for (const clang::Expr* output : assembly->outputs())
      stores_.insert(output->IgnoreParens()->getExprLoc());
  } else if (const auto* loop = llvm::dyn_cast<clang::ForStmt>(s)) {
    defensive = loop->getInit() == nullptr && loop->getCond() == nullptr && is_empty(loop->getBody());
  } else if (const auto* waiting = llvm::dyn_cast<clang::WhileStmt>(s)) {
    defensive = is_empty(waiting->getBody()) && is_constant(waiting->getCond());
  } else if (is_void_cast(s)) {
    defensive = named(llvm::cast<clang::Expr>(s)) != nullptr;
  }
  if (idle) punctuation_.insert(s->getBeginLoc());
  if (defensive || disowned_) statements_.insert(s->getBeginLoc());
}

void Excuses::visit_expression(const clang::Expr* e) {
  if (const auto* name = llvm::dyn_cast<clang::DeclRefExpr>(e)) {
    mentions_.insert(sources_.getSpellingLoc(name->getLocation()));
    if (name->getDecl()->hasAttr<clang::UnusedAttr>()) stores_.insert(name->getLocation());
  } else if (is_void_cast(e)) {
    if (const clang::DeclRefExpr* unused = named(e)) reads_.insert(unused->getLocation());
  } else if (const auto* unary = llvm::dyn_cast<clang::UnaryOperator>(e)) {
    // The last `*p++` of a row keeps the row regular.
    const clang::DeclRefExpr* stepped =
        unary->isIncrementDecrementOp() ? named(unary->getSubExpr()) : nullptr;
    if (stepped != nullptr && e != returned_) stores_.insert(stepped->getLocation());
  } else if (const auto* binary = llvm::dyn_cast<clang::BinaryOperator>(e)) {
    const clang::DeclRefExpr* target = binary->isAssignmentOp() ? named(binary->getLHS()) : nullptr;
    if (target == nullptr) return;
    const clang::Expr* value = last_of_assignments(binary->getRHS());
    const clang::DeclRefExpr* copied = named(value);
    const bool to_itself = copied != nullptr && copied->getDecl() == target->getDecl();
    bool truth = true;
    const bool clears = binary->getOpcode() == clang::BO_Assign &&
                        value->EvaluateAsBooleanCondition(truth, context_) && !truth;
    if (to_itself && !binary->isCompoundAssignmentOp()) reads_.insert(copied->getLocation());
    if (to_itself || clears || in_macro_body(binary->getOperatorLoc())) stores_.insert(target->getLocation());
  }
}

// Finds what another configuration would compile: names in `assert` or under `#if`, and code after `#endif`.
void Excuses::scan_text(const clang::FunctionDecl& function) {
  const clang::CharSourceRange range = sources_.getExpansionRange(function.getBody()->getSourceRange());
  const auto [id, first] = sources_.getDecomposedLoc(range.getBegin());
  const auto [last_id, last] = sources_.getDecomposedLoc(range.getEnd());
  if (id != last_id) return;
  const llvm::StringRef text = sources_.getBufferData(id);
  clang::Lexer lexer(sources_.getLocForStartOfFile(id), context_.getLangOpts(), text.begin(),
                     text.begin() + first, text.end());
  bool in_directive = false;
  bool is_field = false;
  for (clang::Token token; !lexer.LexFromRawLexer(token) && lexer.getCurrentBufferOffset() <= last;) {
    if (token.isAtStartOfLine()) {
      if (in_directive) statements_.insert(token.getLocation());
      in_directive = token.is(clang::tok::hash);
      has_directive_ |= in_directive;
    }
    if (token.is(clang::tok::raw_identifier) && !is_field && !mentions_.contains(token.getLocation())) {
      dropped_.insert(token.getRawIdentifier());
    }
    is_field = token.isOneOf(clang::tok::period, clang::tok::arrow, clang::tok::kw_struct);
  }
}

}  // namespace nestflow::c
