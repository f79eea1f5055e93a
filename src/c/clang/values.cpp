// C expressions as terms, for telling whether two conditions are the same. All fields of one name are one
// variable, and so is all that is reached through a pointer or an index.
#include <algorithm>

#include "c/clang/translator.hpp"

namespace nestflow::c {
namespace {

// Arithmetic is not Nest's, so it stays an uninterpreted `cell`.
Op term_for(const clang::BinaryOperator& e) {
  if (e.isLogicalOp()) return e.getOpcode() == clang::BO_LAnd ? Op::logical_and : Op::logical_or;
  if (e.getLHS()->getType()->isFloatingType()) return Op::cell;
  switch (e.getOpcode()) {
    case clang::BO_EQ: return Op::equal;
    case clang::BO_NE: return Op::unequal;
    case clang::BO_LT: return Op::less;
    case clang::BO_LE: return Op::less_equal;
    case clang::BO_GT: return Op::greater;
    case clang::BO_GE: return Op::greater_equal;
    default: return Op::cell;
  }
}

bool keeps_value(const clang::CastExpr& cast, const clang::ASTContext& context) {
  if (cast.getCastKind() == clang::CK_IntegralCast) {
    return context.getIntWidth(cast.getType()) >= context.getIntWidth(cast.getSubExpr()->getType());
  }
  return cast.getCastKind() == clang::CK_LValueToRValue || cast.getCastKind() == clang::CK_NoOp ||
         cast.getCastKind() == clang::CK_BitCast || cast.getCastKind() == clang::CK_NullToPointer;
}

}  // namespace

// Null stands for memory without a name.
Variable Translator::memory(const clang::ValueDecl* name) {
  const auto [entry, is_new] = memory_.try_emplace(name == nullptr ? nullptr : name->getCanonicalDecl());
  if (is_new) entry->second = draft_.declare("memory");
  return entry->second;
}

Variable Translator::memory_at(const clang::Expr* place) {
  place = place->IgnoreParenImpCasts();
  if (const auto* name = llvm::dyn_cast<clang::DeclRefExpr>(place)) return memory(name->getDecl());
  if (const auto* member = llvm::dyn_cast<clang::MemberExpr>(place)) return memory(member->getMemberDecl());
  const auto* element = llvm::dyn_cast<clang::ArraySubscriptExpr>(place);
  const bool in_array =
      element != nullptr && element->getBase()->IgnoreParenImpCasts()->getType()->isArrayType();
  return in_array ? memory_at(element->getBase()) : memory(nullptr);
}

// A round of a loop may change the memory that its condition reads, or the loop would seem endless.
void Translator::change_memory(const clang::Stmt* condition) {
  if (!reading_.spell_out || condition == nullptr) return;
  const auto* cast = llvm::dyn_cast<clang::ImplicitCastExpr>(condition);
  if (cast != nullptr && cast->getCastKind() == clang::CK_LValueToRValue) {
    if (local(cast->getSubExpr()) == none) draft_.assign(memory_at(cast->getSubExpr()), {});
  } else if (!llvm::isa<clang::StmtExpr>(condition)) {
    for (const clang::Stmt* operand : condition->children()) change_memory(operand);
  }
}

// Appends the terms, and tells whether they are a constant. What cannot be spelt is a `call`.
bool Translator::spell_terms(const clang::Expr* e, int& allowance) {
  std::vector<Term>& terms = draft_.values();
  const std::size_t first = terms.size();
  const auto top = [&](Op op, std::int64_t value = 0) {
    terms.push_back({value, {}, static_cast<std::uint32_t>(terms.size() - first + 1), op, true});
    return false;
  };
  const auto load = [&] {
    terms.push_back({memory_at(e), {}, 1, Op::variable, true});
    return top(Op::cell, -1);
  };
  e = bare(e);
  if (e == too_deep_) allowance = 0;
  if (--allowance < 0 || e->getType().isVolatileQualified()) return top(Op::call);

  bool constant =
      llvm::isa<clang::IntegerLiteral, clang::CharacterLiteral, clang::UnaryExprOrTypeTraitExpr>(e);
  if (const auto* name = llvm::dyn_cast<clang::DeclRefExpr>(e)) {
    constant = llvm::isa<clang::EnumConstantDecl>(name->getDecl());
    if (!constant) return top(Op::variable, local(e) != none ? local(e) : memory_at(e));
  } else if (const auto* real = llvm::dyn_cast<clang::FloatingLiteral>(e)) {
    return top(Op::cell, static_cast<std::int64_t>(hash_value(real->getValue())));
  } else if (const auto* member = llvm::dyn_cast<clang::MemberExpr>(e)) {
    spell_terms(member->getBase(), allowance);
    return load();
  } else if (const auto* element = llvm::dyn_cast<clang::ArraySubscriptExpr>(e)) {
    spell_terms(element->getBase(), allowance);
    spell_terms(element->getIdx(), allowance);
    return load();
  } else if (const auto* cast = llvm::dyn_cast<clang::CastExpr>(e)) {
    constant = spell_terms(cast->getSubExpr(), allowance);
    if (keeps_value(*cast, context_)) return constant;
    top(Op::cell, 100 + cast->getCastKind());
  } else if (const auto* unary = llvm::dyn_cast<clang::UnaryOperator>(e)) {
    if (unary->isPostfix()) return top(Op::call);
    constant = spell_terms(unary->getSubExpr(), allowance);
    if (unary->isPrefix()) return false;
    if (unary->getOpcode() == clang::UO_Deref) return load();
    top(unary->getOpcode() == clang::UO_LNot ? Op::logical_not : Op::cell, 200 + unary->getOpcode());
  } else if (const auto* binary = llvm::dyn_cast<clang::BinaryOperator>(e)) {
    // A test sees the variables after its own assignments.
    if (binary->isAssignmentOp()) return spell_terms(binary->getLHS(), allowance);
    if (binary->isCommaOp()) return spell_terms(binary->getRHS(), allowance);
    constant = spell_terms(binary->getLHS(), allowance);
    constant &= spell_terms(binary->getRHS(), allowance);
    const Op op = term_for(*binary);
    const bool is_unsigned = binary->getLHS()->getType()->isUnsignedIntegerType();
    top(op, op == Op::cell ? std::int64_t{binary->getOpcode()} : std::int64_t{is_unsigned});
  } else if (!constant) {
    return top(Op::call);
  }
  const auto value = constant ? e->getIntegerConstantExpr(context_) : std::nullopt;
  if (!value) return terms.size() == first && top(Op::call);
  terms.resize(first);
  top(Op::integer, value->extOrTrunc(64).getSExtValue());
  return true;
}

Expression Translator::spell(const clang::Expr* e) {
  int allowance = 100;
  std::vector<Term>& terms = draft_.values();
  const std::size_t first = terms.size();
  spell_terms(e, allowance);
  const auto is_variable = [](const Term& term) { return term.op == Op::variable; };
  if (allowance < 0 && std::ranges::none_of(std::span(terms).subspan(first), is_variable)) {
    too_deep_ = bare(e);
    terms.resize(first);
    terms.push_back({0, {}, 1, Op::call, true});
  }
  // The start of a long chain would take long to find.
  terms.back().position = at(allowance < 0 ? e->getExprLoc() : e->getBeginLoc());
  return static_cast<Expression>(terms.size() - 1);
}

}  // namespace nestflow::c
