#include "c/clang/idioms.hpp"

#include <clang/AST/Attr.h>
#include <clang/Basic/Builtins.h>
#include <clang/Basic/CharInfo.h>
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

class PragmaRecorder final : public clang::PPCallbacks {
 public:
  PragmaRecorder(const clang::Preprocessor& preprocessor, std::vector<PragmaText>& pragmas)
      : preprocessor_(preprocessor), pragmas_(pragmas) {}

  // A `_Pragma` is read by a lexer of its own.
  void PragmaDirective(clang::SourceLocation location, clang::PragmaIntroducerKind kind) override {
    const auto* lexer = static_cast<const clang::Lexer*>(preprocessor_.getCurrentLexer());
    if (kind != clang::PIK__Pragma || lexer == nullptr) return;
    const llvm::StringRef text(
        lexer->getBufferLocation(),
        static_cast<std::size_t>(lexer->getBuffer().end() - lexer->getBufferLocation()));
    pragmas_.push_back(
        {preprocessor_.getSourceManager().getExpansionLoc(location).getRawEncoding(), text.str()});
  }

 private:
  const clang::Preprocessor& preprocessor_;
  std::vector<PragmaText>& pragmas_;
};

}  // namespace

void record_pragmas(clang::Preprocessor& preprocessor, std::vector<PragmaText>& pragmas) {
  preprocessor.addPPCallbacks(std::make_unique<PragmaRecorder>(preprocessor, pragmas));
}

bool reports_failed_assertion(const clang::CallExpr& call) {
  const clang::FunctionDecl* callee = call.getDirectCallee();
  if (callee == nullptr || callee->getIdentifier() == nullptr ||
      !callee->getName().contains_insensitive("assert"))
    return false;
  bool names_source = false;
  for (const clang::Expr* argument : call.arguments()) {
    const clang::Expr* plain = argument->IgnoreParenCasts();
    if (!llvm::isa<clang::StringLiteral, clang::IntegerLiteral, clang::PredefinedExpr>(plain)) return false;
    const auto* text = llvm::dyn_cast<clang::StringLiteral>(plain);
    names_source |= text != nullptr && (text->getBytes().ends_with(".c") || text->getBytes().ends_with(".h"));
  }
  return names_source;
}

std::optional<Range> enumerated_values(const clang::Expr* e) {
  // Each test of a longer one would cost its length, and no chain of tests covers it.
  constexpr int most_enumerators = 64;
  const auto* type = e->IgnoreParenImpCasts()->getType()->getAs<clang::EnumType>();
  if (type == nullptr) return std::nullopt;
  std::optional<Range> values;
  int count = 0;
  for (const clang::EnumConstantDecl* enumerator : type->getDecl()->enumerators()) {
    const std::optional<std::int64_t> value = enumerator->getInitVal().tryExtValue();
    if (!value || *value < 0 || ++count > most_enumerators || (values && *value - 1 != values->high()))
      return std::nullopt;
    values = Range(values ? values->low() : *value, *value);
  }
  // 1 and 2 may be flags.
  return values && values->high() <= 2 && values->low() == 1 ? std::nullopt : values;
}

IdiomFinder::IdiomFinder(const Unit& unit, const clang::FunctionDecl& function)
    : context_(unit.context), sources_(context_.getSourceManager()) {
  visit(function.getBody(), true);
  scan_text(unit, function);
}

bool IdiomFinder::is_constant(const clang::Expr* e) const { return e->isEvaluatable(context_); }

// What is dead in one use of a macro is needed in another.
bool IdiomFinder::in_macro_body(clang::SourceLocation location) const {
  while (location.isMacroID() && sources_.isMacroArgExpansion(location)) {
    location = sources_.getImmediateSpellingLoc(location);
  }
  return location.isMacroID();
}

bool IdiomFinder::is_meant_store(clang::SourceLocation name, llvm::StringRef variable) const {
  return stores_.contains(name) ||
         (conditionally_assigned_.contains(variable) && !conditional_stores_.contains(name)) ||
         dropped_.contains(variable);
}

bool IdiomFinder::is_defensive(clang::SourceLocation start) const {
  return in_macro_body(start) || statements_.contains(start) || (has_directive_ && labelled_.contains(start));
}

void IdiomFinder::visit(const clang::Stmt* s, bool is_statement) {
  if (s == nullptr) return;
  if (under_label(s) != nullptr) {
    for (; under_label(s) != nullptr; s = under_label(s)) {
      if (const auto* label = llvm::dyn_cast<clang::LabelStmt>(s)) mention(label->getIdentLoc());
    }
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

void IdiomFinder::visit_variable(const clang::VarDecl& variable) {
  mention(variable.getLocation());
  const clang::Expr* value = variable.getInit();
  if (value == nullptr) return;
  const clang::DeclRefExpr* copied = named(value);
  if (copied != nullptr && copied->getDecl() == &variable) idle_copies_.insert(variable.getLocation());
  if (copied != nullptr || is_constant(value) || variable.hasAttr<clang::UnusedAttr>() ||
      in_macro_body(variable.getLocation())) {
    stores_.insert(variable.getLocation());
  }
}

void IdiomFinder::visit_statement(const clang::Stmt* s) {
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
    mark_tested(value);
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
  if (const auto* jump = llvm::dyn_cast<clang::GotoStmt>(s)) mention(jump->getLabelLoc());
  if (const auto* choice = llvm::dyn_cast<clang::IfStmt>(s)) mark_tested(choice->getCond());
  if (const auto* choice = llvm::dyn_cast<clang::SwitchStmt>(s)) mark_tested(choice->getCond());
  if (const auto* loop = llvm::dyn_cast<clang::WhileStmt>(s)) mark_tested(loop->getCond());
  if (const auto* loop = llvm::dyn_cast<clang::DoStmt>(s)) mark_tested(loop->getCond());
  if (const auto* loop = llvm::dyn_cast<clang::ForStmt>(s)) mark_tested(loop->getCond());
  if (idle) punctuation_.insert(s->getBeginLoc());
  if (defensive || disowned_) statements_.insert(s->getBeginLoc());
}

// An assignment whose value is tested or returned is not lost.
void IdiomFinder::mark_tested(const clang::Expr* e) {
  const auto* assignment =
      e == nullptr ? nullptr : llvm::dyn_cast<clang::BinaryOperator>(e->IgnoreParenCasts());
  if (assignment == nullptr || !assignment->isAssignmentOp()) return;
  if (const clang::DeclRefExpr* target = named(assignment->getLHS())) stores_.insert(target->getLocation());
}

void IdiomFinder::visit_expression(const clang::Expr* e) {
  if (const auto* name = llvm::dyn_cast<clang::DeclRefExpr>(e)) {
    mention(name->getLocation());
    if (name->getDecl()->hasAttr<clang::UnusedAttr>()) stores_.insert(name->getLocation());
  } else if (const auto* label = llvm::dyn_cast<clang::AddrLabelExpr>(e)) {
    mention(label->getLabelLoc());
  } else if (const auto* choice = llvm::dyn_cast<clang::ConditionalOperator>(e)) {
    mark_tested(choice->getCond());
  } else if (const auto* unary = llvm::dyn_cast<clang::UnaryOperator>(e)) {
    // The last `*p++` of a row keeps the row regular.
    const clang::DeclRefExpr* stepped =
        unary->isIncrementDecrementOp() ? named(unary->getSubExpr()) : nullptr;
    if (stepped != nullptr && e != returned_) stores_.insert(stepped->getLocation());
    if (unary->getOpcode() == clang::UO_LNot) mark_tested(unary->getSubExpr());
  } else if (const auto* binary = llvm::dyn_cast<clang::BinaryOperator>(e)) {
    if (binary->isAssignmentOp()) visit_assignment(*binary);
    if (!binary->isComparisonOp() && !binary->isLogicalOp()) return;
    mark_tested(binary->getLHS());
    mark_tested(binary->getRHS());
  }
}

void IdiomFinder::visit_assignment(const clang::BinaryOperator& assignment) {
  const clang::DeclRefExpr* target = named(assignment.getLHS());
  if (target == nullptr) return;
  const clang::Expr* value = last_of_assignments(assignment.getRHS());
  const clang::DeclRefExpr* copied = named(value);
  const bool to_itself = copied != nullptr && copied->getDecl() == target->getDecl();
  bool truth = true;
  const bool clears = assignment.getOpcode() == clang::BO_Assign && !llvm::isa<clang::CallExpr>(value) &&
                      value->EvaluateAsBooleanCondition(truth, context_) && !truth;
  // The last advance of a cursor, or of what remains behind it, keeps a row of them regular.
  const bool advances =
      (assignment.getOpcode() == clang::BO_AddAssign || assignment.getOpcode() == clang::BO_SubAssign) &&
      (target->getType()->isPointerType() ||
       (target->getType()->isIntegerType() && !value->HasSideEffects(context_)));
  if (to_itself && !assignment.isCompoundAssignmentOp()) idle_copies_.insert(target->getLocation());
  if (to_itself || clears || advances || in_macro_body(assignment.getOperatorLoc()))
    stores_.insert(target->getLocation());
}

// Finds what another configuration would compile: names in `assert`, in a pragma or under `#if`, and code
// after
// `#endif`.
void IdiomFinder::scan_text(const Unit& unit, const clang::FunctionDecl& function) {
  const clang::CharSourceRange range = sources_.getExpansionRange(function.getBody()->getSourceRange());
  const auto [id, first] = sources_.getDecomposedLoc(range.getBegin());
  const auto [last_id, last] = sources_.getDecomposedLoc(range.getEnd());
  if (id != last_id) return;
  for (const PragmaText& pragma : unit.pragmas) {
    if (pragma.location - range.getBegin().getRawEncoding() > last - first) continue;
    const auto in_name = [](char c) {
      return clang::isAsciiIdentifierContinue(static_cast<unsigned char>(c));
    };
    for (llvm::StringRef rest = pragma.text; !rest.empty();
         rest = rest.drop_while(in_name).drop_until(in_name)) {
      dropped_.insert(rest.take_while(in_name));
    }
  }

  const llvm::StringRef text = sources_.getBufferData(id);
  clang::Lexer lexer(sources_.getLocForStartOfFile(id), context_.getLangOpts(), text.begin(),
                     text.begin() + first, text.end());
  const auto word = [](const clang::Token& token) {
    return token.is(clang::tok::raw_identifier) ? token.getRawIdentifier() : "";
  };
  bool in_directive = false;
  int conditionals = 0;
  // The open parentheses of a `typeof`, whose operand no configuration reads.
  int in_typeof = 0;
  clang::Token previous;
  previous.startToken();
  for (clang::Token token; !lexer.LexFromRawLexer(token) && lexer.getCurrentBufferOffset() <= last;
       previous = token) {
    if (token.isAtStartOfLine()) {
      if (in_directive) statements_.insert(token.getLocation());
      in_directive = token.is(clang::tok::hash);
      has_directive_ |= in_directive;
    }
    const llvm::StringRef before = word(previous);
    if (token.is(clang::tok::l_paren) && (in_typeof > 0 || before.trim('_') == "typeof")) ++in_typeof;
    if (token.is(clang::tok::r_paren) && in_typeof > 0) --in_typeof;
    if (token.is(clang::tok::equal) && conditionals > 0) {
      conditional_stores_.insert(previous.getLocation());
      conditionally_assigned_.insert(before);
    }
    const llvm::StringRef name = word(token);
    if (name.empty() || in_typeof > 0) continue;
    if (in_directive && previous.is(clang::tok::hash))
      conditionals += name.starts_with("if") ? 1 : name == "endif" ? -1 : 0;
    const bool other_kind = previous.isOneOf(clang::tok::period, clang::tok::arrow) || before == "struct" ||
                            before == "union" || before == "enum" || before == "goto";
    if (!other_kind && !mentions_.contains(token.getLocation())) dropped_.insert(name);
  }
}

}  // namespace nestflow::c
