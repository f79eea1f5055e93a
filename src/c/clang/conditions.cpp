// A junction is `&&`, `||`, `?:` or a comma. An expression is plain if all that it does is read: it is then
// one action, junctions and all. Any other junction is a control operator.
#include <clang/Basic/Builtins.h>
#include <llvm/Support/SaveAndRestore.h>

#include "c/clang/translator.hpp"

namespace nestflow::c {
namespace {

// `a && b` is `a ? b : 0`, and so on. An arm that is null keeps the truth of the condition.
struct Junction {
  const clang::Expr* condition = nullptr;
  const clang::Expr* if_holds = nullptr;
  const clang::Expr* if_fails = nullptr;
  bool is_comma = false;
};

Junction junction_of(const clang::Stmt* e) {
  if (const auto* binary = llvm::dyn_cast<clang::BinaryOperator>(e)) {
    switch (binary->getOpcode()) {
      case clang::BO_LAnd: return {binary->getLHS(), binary->getRHS(), nullptr};
      case clang::BO_LOr: return {binary->getLHS(), nullptr, binary->getRHS()};
      case clang::BO_Comma: return {binary->getLHS(), binary->getRHS(), nullptr, true};
      default: return {};
    }
  }
  if (const auto* choice = llvm::dyn_cast<clang::ConditionalOperator>(e)) {
    return {choice->getCond(), choice->getTrueExpr(), choice->getFalseExpr()};
  }
  if (const auto* choice = llvm::dyn_cast<clang::BinaryConditionalOperator>(e)) {
    return {choice->getCommon(), nullptr, choice->getFalseExpr()};
  }
  return {};
}

// The `e` of `e != 0`, `e == 0` or `(type)e`, if its value is 0 or 1.
const clang::Expr* truth_under(const clang::Expr* e) {
  const clang::Expr* inner = nullptr;
  if (const auto* cast = llvm::dyn_cast<clang::CStyleCastExpr>(e)) {
    if (cast->getType()->isIntegerType()) inner = cast->getSubExpr();
  } else if (const auto* comparison = llvm::dyn_cast<clang::BinaryOperator>(e)) {
    const auto* literal = llvm::dyn_cast<clang::IntegerLiteral>(bare(comparison->getRHS()));
    if (comparison->isEqualityOp() && literal != nullptr && literal->getValue().isZero()) {
      inner = comparison->getLHS();
    }
  }
  return inner != nullptr && inner->isKnownToHaveBooleanValue() ? inner : nullptr;
}

}  // namespace

const clang::Expr* bare(const clang::Expr* e) {
  while (true) {
    if (llvm::isa<clang::BinaryOperator>(e)) return e;
    e = e->IgnoreParens();
    if (const auto* cast = llvm::dyn_cast<clang::ImplicitCastExpr>(e)) {
      if (cast->getCastKind() != clang::CK_IntegralCast) return e;
      e = cast->getSubExpr();
    } else if (const auto* call = llvm::dyn_cast<clang::CallExpr>(e)) {
      if (call->getNumArgs() != 2 ||
          !llvm::isa<clang::IntegerLiteral>(call->getArg(1)->IgnoreParenImpCasts()) ||
          call->getBuiltinCallee() != clang::Builtin::BI__builtin_expect) {
        return e;
      }
      e = call->getArg(0);
    } else {
      return e;
    }
  }
}

// Takes off each `!`, and tells whether they were odd in number.
bool Translator::strip_negations(const clang::Expr*& e) const {
  for (bool negated = false;;) {
    e = bare(e);
    if (const auto* unary = llvm::dyn_cast<clang::UnaryOperator>(e)) {
      if (unary->getOpcode() != clang::UO_LNot) return negated;
      negated = !negated;
      e = unary->getSubExpr();
    } else if (const clang::Expr* inner = reading_.sharp ? truth_under(e) : nullptr) {
      const auto* comparison = llvm::dyn_cast<clang::BinaryOperator>(e);
      negated ^= comparison != nullptr && comparison->getOpcode() == clang::BO_EQ;
      e = inner;
    } else {
      return negated;
    }
  }
}

bool Translator::is_plain(const clang::Stmt* e) {
  using clang::Stmt;
  using llvm::cast;
  if (e == nullptr) return true;
  switch (e->getStmtClass()) {
    case Stmt::DeclRefExprClass:
    case Stmt::IntegerLiteralClass: return true;
    case Stmt::ImplicitCastExprClass: return is_plain(cast<clang::ImplicitCastExpr>(e)->getSubExpr());
    case Stmt::ParenExprClass: return is_plain(cast<clang::ParenExpr>(e)->getSubExpr());
    case Stmt::MemberExprClass: return is_plain(cast<clang::MemberExpr>(e)->getBase());
    case Stmt::StmtExprClass: return false;
    case Stmt::UnaryOperatorClass: {
      const auto* unary = cast<clang::UnaryOperator>(e);
      return !(unary->isIncrementDecrementOp() && local(unary->getSubExpr()) != none) &&
             is_plain(unary->getSubExpr());
    }
    case Stmt::BinaryOperatorClass:
    case Stmt::CompoundAssignOperatorClass: {
      const auto* binary = cast<clang::BinaryOperator>(e);
      if (binary->isLogicalOp() || binary->isCommaOp()) break;
      return !(binary->isAssignmentOp() && local(binary->getLHS()) != none) && is_plain(binary->getLHS()) &&
             is_plain(binary->getRHS());
    }
    case Stmt::CallExprClass:
      if (!resumptions_.empty() || returns(*cast<clang::CallExpr>(e)) != Returns::once) return false;
      break;
    // The sizes in these types are no children.
    case Stmt::CStyleCastExprClass:
    case Stmt::CompoundLiteralExprClass:
    case Stmt::VAArgExprClass:
      if (cast<clang::Expr>(e)->getType()->isVariablyModifiedType()) return false;
      break;
    case Stmt::UnaryExprOrTypeTraitExprClass:
      return !cast<clang::UnaryExprOrTypeTraitExpr>(e)->getTypeOfArgument()->isVariablyModifiedType();
    default: break;
  }
  if (not_plain_.contains(e)) return false;
  for (const Stmt* child : e->children()) {
    if (is_plain(child)) continue;
    not_plain_.insert(e);
    return false;
  }
  return true;
}

// Evaluates a condition that is plain, or no junction.
Translator::Outcomes Translator::test(const clang::Expr* e) {
  const bool negated = strip_negations(e);
  Outcomes ways;
  if (junction_of(e).condition != nullptr) {
    ways = test_junction(e);
  } else if (const auto* literal = llvm::dyn_cast<clang::IntegerLiteral>(e)) {
    if (fold_) ways = {!literal->getValue().isZero(), literal->getValue().isZero()};
  } else {
    const std::uint32_t unknowns = unknowns_;
    evaluate(e);
    if (bool truth = false; reading_.sharp && e->EvaluateAsBooleanCondition(truth, context_)) {
      ways = {truth, !truth};
    } else if (fold_ && unknowns_ == unknowns) {
      if (const auto value = e->getIntegerConstantExpr(context_)) ways = {!value->isZero(), value->isZero()};
    }
  }
  return negated ? Outcomes{ways.fails, ways.holds} : ways;
}

Translator::Outcomes Translator::test_junction(const clang::Expr* e) {
  const llvm::SaveAndRestore within(within_plain_, true);
  const Junction parts = junction_of(e);
  const Outcomes first = test(parts.condition);
  if (parts.is_comma) return test(parts.if_holds);
  const auto arm = [&](bool taken, const clang::Expr* value, Outcomes kept) {
    const llvm::SaveAndRestore mutes(muted_, muted_ || !taken);
    const Outcomes ways = value == nullptr ? kept : test(value);
    return taken ? ways : Outcomes{false, false};
  };
  const Outcomes a = arm(first.holds, parts.if_holds, {true, false});
  const Outcomes b = arm(first.fails, parts.if_fails, {false, true});
  return {a.holds || b.holds, a.fails || b.fails};
}

// Without evaluating it.
Translator::Outcomes Translator::outcomes(const clang::Expr* e) {
  const llvm::SaveAndRestore mutes(muted_, true);
  return is_plain(e) ? test(e) : Outcomes{};
}

// Whether it is one action, and can go both ways.
bool Translator::is_one_test(const clang::Expr* condition) {
  if (reading_.spell_out || !is_plain(condition)) return false;
  const auto* comparison = llvm::dyn_cast<clang::BinaryOperator>(condition);
  if (comparison != nullptr && comparison->isComparisonOp()) {
    const auto* left = llvm::dyn_cast<clang::ImplicitCastExpr>(comparison->getLHS());
    if (left != nullptr && local(left->getSubExpr()) != none) return true;
  }
  const Outcomes ways = outcomes(condition);
  return ways.holds && ways.fails;
}

struct Translator::Plan {
  static constexpr std::uint32_t holds = 2;
  static constexpr std::uint32_t fails = 3;

  llvm::SmallVector<ExpectedArc, 8> arcs;
  llvm::SmallVector<const clang::Expr*, 4> operands;
  llvm::SmallVector<Action, 4> tests;
  std::uint32_t points = 4;

  // Returns the point after the operand.
  std::uint32_t evaluate(const clang::Expr* operand, std::uint32_t from) {
    arcs.push_back({from, points, none, none, 0, static_cast<std::uint32_t>(operands.size())});
    operands.push_back(operand);
    return points++;
  }
  void test(Action action, Outcomes ways, std::uint32_t from, std::uint32_t if_holds,
            std::uint32_t if_fails) {
    const auto number = static_cast<std::uint32_t>(tests.size());
    tests.push_back(action);
    if (ways.holds) arcs.push_back({from, if_holds, none, number, 0});
    if (ways.fails) arcs.push_back({from, if_fails, none, number, 1});
  }
};

void Translator::plan(const clang::Expr* e, std::uint32_t from, std::uint32_t holds, std::uint32_t fails,
                      Plan& planned) {
  const clang::Expr* const written = e;
  const bool negated = strip_negations(e);
  const Junction parts = junction_of(e);
  if (parts.condition == nullptr || is_plain(e)) {
    const std::uint32_t after = planned.evaluate(written, from);
    return planned.test(draft_.add_test(value_of(written)), outcomes(written), after, holds, fails);
  }
  if (negated) std::swap(holds, fails);
  if (parts.is_comma)
    return plan(parts.if_holds, planned.evaluate(parts.condition, from), holds, fails, planned);
  const std::uint32_t first = parts.if_holds == nullptr ? holds : planned.points++;
  const std::uint32_t second = parts.if_fails == nullptr ? fails : planned.points++;
  plan(parts.condition, from, first, second, planned);
  if (parts.if_holds != nullptr) plan(parts.if_holds, first, holds, fails, planned);
  if (parts.if_fails != nullptr) plan(parts.if_fails, second, holds, fails, planned);
}

// Leaves a statement open, whose last parts are one or two arms.
void Translator::branch(const clang::Expr* condition, std::uint32_t arms, Arms translate_arm) {
  const clang::Expr* top = condition;
  strip_negations(top);
  Plan planned;
  Action start = none;
  if (junction_of(top).condition != nullptr && !is_plain(top)) {
    plan(condition, Operator::entering, Plan::holds, Plan::fails, planned);
    start = draft_.take_reads();
  } else {
    const Outcomes ways = reading_.spell_out ? outcomes(condition) : test(condition);
    if (reading_.spell_out) evaluate(condition);
    start = draft_.take_test(Role::condition, value_of(condition));
    if (ways.holds && ways.fails) {
      draft_.begin_choice(start, arms == 2);
      for (std::uint32_t arm = 0; arm < arms; ++arm) translate_arm(arm);
      return;
    }
    planned.test(start, ways, Operator::entering, Plan::holds, Plan::fails);
  }
  const auto operands = static_cast<std::uint32_t>(planned.operands.size());
  planned.arcs.push_back({Plan::holds, Operator::leaving, none, none, 0, operands});
  planned.arcs.push_back({Plan::fails, Operator::leaving, none, none, 0, arms == 2 ? operands + 1 : none});
  draft_.begin_custom(start, operands == 0 ? "constant if" : "short circuit", planned.arcs, planned.tests);
  for (const clang::Expr* operand : planned.operands) part(operand);
  for (std::uint32_t arm = 0; arm < arms; ++arm) translate_arm(arm);
}

// Adds exactly one statement.
void Translator::part(const clang::Expr* e) {
  const std::uint32_t depth = draft_.depth();
  draft_.announce();
  evaluate(e);
  draft_.conclude();
  draft_.close_to(depth);
}

// Evaluates a junction for its value.
void Translator::junction(const clang::Expr* e) {
  const Junction parts = junction_of(e);
  const bool plain = within_plain_ || muted_ || is_plain(e);
  const llvm::SaveAndRestore within(within_plain_, plain);
  if (plain && (muted_ || !reading_.spell_out)) {
    test_junction(e);
    return;
  }
  draft_.flush();
  const std::uint32_t depth = draft_.depth();
  const auto translate_arm = [&](std::uint32_t arm) { part(arm == 0 ? parts.if_holds : parts.if_fails); };
  if (plain) {
    // Each read gets the test that guards it.
    evaluate(parts.condition);
    draft_.begin_choice(draft_.take_test(Role::condition, value_of(parts.condition)), true);
    translate_arm(0);
    translate_arm(1);
  } else {
    branch(parts.condition, 2, translate_arm);
  }
  draft_.close_to(depth);
}

}  // namespace nestflow::c
