#include <clang/AST/Attr.h>
#include <clang/Basic/Builtins.h>

#include "c/clang/translator.hpp"

namespace nestflow::c {
namespace {

const clang::Expr* without_parentheses(const clang::Expr* e) {
  while (const auto* parenthesized = llvm::dyn_cast<clang::ParenExpr>(e)) e = parenthesized->getSubExpr();
  return llvm::isa<clang::DeclRefExpr, clang::MemberExpr, clang::ArraySubscriptExpr>(e) ? e
                                                                                        : e->IgnoreParens();
}

bool is_constexpr(const clang::ValueDecl* declared) {
  const auto* variable = llvm::dyn_cast<clang::VarDecl>(declared);
  return variable != nullptr && variable->isConstexpr();
}

// Without builtins, as in a freestanding build, these have no attribute.
bool is_named_like_setjmp(llvm::StringRef name) {
  name = name.ltrim('_');
  return name == "setjmp" || name == "sigsetjmp" || name == "builtin_setjmp";
}

}  // namespace

Variable Translator::local(const clang::Expr* e) const {
  const auto* name = llvm::dyn_cast<clang::DeclRefExpr>(without_parentheses(e));
  if (name == nullptr) return none;
  const auto found = variables_.find(name->getDecl());
  return found == variables_.end() ? none : found->second;
}

inline void Translator::read(const clang::DeclRefExpr& name) {
  const auto found = variables_.find(name.getDecl());
  if (found != variables_.end() && !muted_) draft_.read(found->second, at(name.getLocation()));
  if (found != variables_.end() || !is_constexpr(name.getDecl())) ++unknowns_;
}

// The last operand is taken by the loop, which spares most calls.
void Translator::evaluate(const clang::Stmt* e) {
  using clang::Stmt;
  using llvm::cast;
  while (e != nullptr) {
    // A third of all nodes, so it comes before the table of jumps.
    if (const auto* conversion = llvm::dyn_cast<clang::ImplicitCastExpr>(e)) {
      e = conversion->getSubExpr();
      if (conversion->getCastKind() != clang::CK_LValueToRValue) continue;
      e = without_parentheses(conversion->getSubExpr());
      if (const auto* name = llvm::dyn_cast<clang::DeclRefExpr>(e)) return read(*name);
    }
    switch (e->getStmtClass()) {
      case Stmt::IntegerLiteralClass:
      case Stmt::FloatingLiteralClass:
      case Stmt::CharacterLiteralClass:
      case Stmt::StringLiteralClass: return;
      case Stmt::DeclRefExprClass: return escape(*cast<clang::DeclRefExpr>(e));
      case Stmt::ParenExprClass: e = cast<clang::ParenExpr>(e)->getSubExpr(); break;
      case Stmt::MemberExprClass: e = cast<clang::MemberExpr>(e)->getBase(); break;
      case Stmt::CStyleCastExprClass:
        evaluate_sizes(cast<clang::Expr>(e)->getType());
        e = cast<clang::CStyleCastExpr>(e)->getSubExpr();
        break;
      case Stmt::ArraySubscriptExprClass:
        evaluate(cast<clang::ArraySubscriptExpr>(e)->getLHS());
        e = cast<clang::ArraySubscriptExpr>(e)->getRHS();
        break;
      case Stmt::UnaryOperatorClass: {
        const auto* unary = cast<clang::UnaryOperator>(e);
        if (unary->isIncrementDecrementOp()) return store(unary->getSubExpr(), true, nullptr);
        e = unary->getSubExpr();
        if (reading_.spell_out && !muted_ && unary->getOpcode() == clang::UO_AddrOf) {
          draft_.assign(memory_at(cast<clang::Expr>(e)), {});
        }
        break;
      }
      case Stmt::BinaryOperatorClass:
      case Stmt::CompoundAssignOperatorClass: {
        const auto* binary = cast<clang::BinaryOperator>(e);
        if (binary->isLogicalOp()) return junction(binary);
        if (binary->isAssignmentOp()) {
          evaluate(binary->getRHS());
          const bool compound = binary->isCompoundAssignmentOp();
          return store(binary->getLHS(), compound, compound ? nullptr : binary->getRHS());
        }
        evaluate(binary->getLHS());
        e = binary->getRHS();
        break;
      }
      case Stmt::CallExprClass: return call(*cast<clang::CallExpr>(e));
      default: return evaluate_rare(e);
    }
  }
}

void Translator::evaluate_rare(const clang::Stmt* e) {
  using clang::Stmt;
  using llvm::cast;
  switch (e->getStmtClass()) {
    case Stmt::ConditionalOperatorClass:
    case Stmt::BinaryConditionalOperatorClass: return junction(cast<clang::Expr>(e));
    case Stmt::GenericSelectionExprClass:
      return evaluate(cast<clang::GenericSelectionExpr>(e)->getResultExpr());
    case Stmt::ChooseExprClass: return evaluate(cast<clang::ChooseExpr>(e)->getChosenSubExpr());
    case Stmt::AddrLabelExprClass:
      target(cast<clang::AddrLabelExpr>(e)->getLabel()).address_taken = true;
      return;
    case Stmt::StmtExprClass:
      ++unknowns_;
      draft_.flush();
      for (const Stmt* inner : cast<clang::StmtExpr>(e)->getSubStmt()->body()) statement(inner);
      return;
    case Stmt::UnaryExprOrTypeTraitExprClass: {
      const auto* size = cast<clang::UnaryExprOrTypeTraitExpr>(e);
      if (size->getKind() != clang::UETT_SizeOf || !size->getTypeOfArgument()->isVariableArrayType()) return;
      return size->isArgumentType() ? evaluate_sizes(size->getArgumentType())
                                    : evaluate(size->getArgumentExpr());
    }
    case Stmt::BlockExprClass:
      for (const auto& capture : cast<clang::BlockExpr>(e)->getBlockDecl()->captures()) {
        const auto found = variables_.find(capture.getVariable());
        if (found != variables_.end() && !reading_.spell_out) draft_.untrack(found->second);
      }
      return;
    case Stmt::CompoundLiteralExprClass:
    case Stmt::VAArgExprClass: evaluate_sizes(cast<clang::Expr>(e)->getType()); break;
    case Stmt::SEHTryStmtClass: throw Error("'__try' is not supported");
    default: break;
  }
  // A range of designators repeats one expression, which is evaluated once.
  const Stmt* previous = nullptr;
  for (const Stmt* child : e->children()) {
    if (child != std::exchange(previous, child)) evaluate(child);
  }
}

// The sizes of the variable-length arrays that are written in this type. Those of a typedef were evaluated
// there.
void Translator::evaluate_sizes(clang::QualType type) {
  while (type->isVariablyModifiedType()) {
    const clang::Type* written = type.getTypePtr();
    if (llvm::isa<clang::TypedefType, clang::AutoType>(written)) return;
    if (const auto* of = llvm::dyn_cast<clang::TypeOfExprType>(written))
      return evaluate(of->getUnderlyingExpr());
    if (const auto* array = llvm::dyn_cast<clang::ArrayType>(written)) {
      if (const auto* variable = llvm::dyn_cast<clang::VariableArrayType>(array))
        evaluate(variable->getSizeExpr());
      type = array->getElementType();
    } else if (const auto* pointer = llvm::dyn_cast<clang::PointerType>(written)) {
      type = pointer->getPointeeType();
    } else if (const auto* function = llvm::dyn_cast<clang::FunctionType>(written)) {
      type = function->getReturnType();
    } else {
      type = written->getLocallyUnqualifiedSingleStepDesugaredType();
      if (type.getTypePtr() == written) return;
    }
  }
}

void Translator::store(const clang::Expr* place, bool reads, const clang::Expr* value) {
  ++unknowns_;
  const Variable variable = local(place);
  if (variable == none) {
    evaluate(place);
    if (!reading_.spell_out || muted_) return;
    const bool whole = llvm::isa<clang::DeclRefExpr>(place->IgnoreParens());
    return draft_.assign(memory_at(place), {}, Role::plain, whole ? value_of(value) : none);
  }
  if (muted_) return;
  const Position position = at(llvm::cast<clang::DeclRefExpr>(without_parentheses(place))->getLocation());
  if (reads) draft_.read(variable, position);
  draft_.assign(variable, position, Role::plain, value_of(value));
}

// A variable that is named, and neither read nor assigned, has its address taken in one way or another.
void Translator::escape(const clang::DeclRefExpr& name) {
  const auto found = variables_.find(name.getDecl());
  if (found == variables_.end()) return;
  if (!reading_.spell_out) {
    draft_.untrack(found->second);
  } else if (!muted_) {
    draft_.assign(found->second, {});
  }
}

Translator::Returns Translator::returns(const clang::CallExpr& e) {
  const auto by_type = [](clang::QualType type) {
    if (!type->getPointeeType().isNull()) type = type->getPointeeType();
    const auto* function = type->getAs<clang::FunctionType>();
    return function != nullptr && function->getNoReturnAttr() ? Returns::never : Returns::once;
  };
  const auto* decayed = llvm::dyn_cast<clang::ImplicitCastExpr>(e.getCallee());
  const auto* name = decayed == nullptr ? nullptr : llvm::dyn_cast<clang::DeclRefExpr>(decayed->getSubExpr());
  // Most callees are known, and then their declarations need not be fetched.
  if (const auto known = callees_.find(name == nullptr ? nullptr : name->getDecl());
      known != callees_.end()) {
    return known->second;
  }
  const auto* callee =
      name != nullptr ? llvm::dyn_cast<clang::FunctionDecl>(name->getDecl()) : e.getDirectCallee();
  if (callee == nullptr) return by_type(e.getCallee()->getType());
  const auto [known, is_new] = callees_.try_emplace(callee, Returns::once);
  if (!is_new) return known->second;
  if (callee->getMostRecentDecl()->isNoReturn() ||
      (reading_.never_returns && reading_.never_returns(*callee))) {
    known->second = Returns::never;
  } else if (callee->hasAttr<clang::ReturnsTwiceAttr>() || is_named_like_setjmp(callee->getName())) {
    known->second = Returns::twice;
  }
  return known->second;
}

// Any call after a `setjmp` may end in a `longjmp` to it.
void Translator::call(const clang::CallExpr& e) {
  ++unknowns_;
  const auto* decayed = llvm::dyn_cast<clang::ImplicitCastExpr>(e.getCallee());
  if (decayed != nullptr && decayed->getCastKind() == clang::CK_BuiltinFnToFnPtr &&
      (e.isUnevaluatedBuiltinCall(context_) || e.getBuiltinCallee() == clang::Builtin::BI__builtin_assume)) {
    return;
  }
  const bool direct = decayed != nullptr && decayed->getCastKind() == clang::CK_FunctionToPointerDecay &&
                      llvm::isa<clang::DeclRefExpr>(decayed->getSubExpr());
  if (!direct) evaluate(e.getCallee());
  for (const clang::Expr* argument : e.arguments()) evaluate(argument);
  if (muted_) return;
  const Returns how = returns(e);
  if (!resumptions_.empty() && how != Returns::twice) maybe_go_to({&resumptions_.back().dispatcher, 1});
  if (how == Returns::once) return;
  draft_.flush();
  if (how == Returns::never) return draft_.stop();
  resumptions_.push_back({draft_.label(), draft_.label()});
  draft_.place(resumptions_.back().resume);
  draft_.nothing();
}

}  // namespace nestflow::c
