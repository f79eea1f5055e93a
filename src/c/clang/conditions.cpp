// A junction is `&&`, `||`, `?:` or a comma. One that only reads is an expression of one action. Any other is
// a control operator.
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

// Takes off what leaves a condition's truth alone, and each `!`. Tells whether those were odd in number.
bool strip_negations(const clang::Expr*& e) {
  for (bool negated = false;;) {
    e = e->IgnoreParens();
    const clang::Expr* inner = nullptr;
    if (const auto* cast = llvm::dyn_cast<clang::ImplicitCastExpr>(e)) {
      if (cast->getCastKind() == clang::CK_IntegralCast) inner = cast->getSubExpr();
    } else if (const auto* call = llvm::dyn_cast<clang::CallExpr>(e)) {
      inner = expected_value(*call);
    } else if (const auto* op = llvm::dyn_cast<clang::UnaryOperator>(e);
               op != nullptr && op->getOpcode() == clang::UO_LNot) {
      negated = !negated;
      inner = op->getSubExpr();
    }
    if (inner == nullptr) return negated;
    e = inner;
  }
}

bool is_junction(const clang::Expr* condition) {
  strip_negations(condition);
  return junction_of(condition).condition != nullptr;
}

}  // namespace

// Nothing for a junction, whose operands are asked one by one.
std::optional<bool> Translator::constant_truth(const clang::Expr* e) const {
  const bool negated = strip_negations(e);
  if (junction_of(e).condition != nullptr) return std::nullopt;
  const auto number = e->getIntegerConstantExpr(context_);
  return number ? std::optional(number->isZero() == negated) : std::nullopt;
}

Translator::Weight Translator::weigh(const clang::Stmt* e) {
  using clang::Stmt;
  if (e == nullptr) return Weight::reads;
  Weight weight = Weight::reads;
  switch (e->getStmtClass()) {
    case Stmt::StmtExprClass:
    case Stmt::CompoundAssignOperatorClass: return Weight::actions;
    case Stmt::UnaryOperatorClass:
      if (llvm::cast<clang::UnaryOperator>(e)->isIncrementDecrementOp()) return Weight::actions;
      break;
    case Stmt::BinaryOperatorClass:
      if (llvm::cast<clang::BinaryOperator>(e)->isAssignmentOp()) return Weight::actions;
      break;
    case Stmt::CallExprClass: {
      const Symbols::Callee callee = symbols_.callee(*llvm::cast<clang::CallExpr>(e));
      if (!resumptions_.empty() || callee.returns != Symbols::Returns::once) return Weight::actions;
      if (!callee.pure) weight = Weight::calls;
      break;
    }
    case Stmt::AtomicExprClass:
    case Stmt::BlockExprClass:
    case Stmt::VAArgExprClass: weight = Weight::calls; [[fallthrough]];
    // The sizes in these types are no children.
    case Stmt::CStyleCastExprClass:
    case Stmt::CompoundLiteralExprClass: {
      const clang::QualType type = llvm::cast<clang::Expr>(e)->getType();
      if (type->isVariablyModifiedType() || type->isVoidType()) return Weight::actions;
      break;
    }
    case Stmt::UnaryExprOrTypeTraitExprClass:
      return llvm::cast<clang::UnaryExprOrTypeTraitExpr>(e)->getTypeOfArgument()->isVariablyModifiedType()
                 ? Weight::actions
                 : Weight::reads;
    default: break;
  }
  const Junction parts = junction_of(e);
  if (parts.is_comma || llvm::isa<clang::BinaryConditionalOperator>(e) ||
      (parts.condition != nullptr && heavy_.contains(e))) {
    return Weight::actions;
  }
  for (const Stmt* child : e->children()) {
    if (weight != Weight::actions) weight = std::max(weight, weigh(child));
  }
  if (parts.condition == nullptr) return weight;
  const auto* logical = llvm::dyn_cast<clang::BinaryOperator>(e);
  if (weight == Weight::reads && !constant_truth(parts.condition) &&
      (logical == nullptr || !constant_truth(logical->getRHS()))) {
    return weight;
  }
  heavy_.insert(e);
  return Weight::actions;
}

// Whether it is one action, and can go both ways.
bool Translator::is_one_test(const clang::Expr* condition) {
  return weigh(condition) != Weight::actions && !constant_truth(condition);
}

// Follows a test and its terms together, down to the operands that are compared for equality.
void Translator::note_enumerated(const clang::Expr* tested, Expression top) {
  const Effects& effects = out_.effects();
  const auto* binary = llvm::dyn_cast<clang::BinaryOperator>(tested->IgnoreParens());
  const Op op = effects.terms()[top].op;
  if (binary == nullptr) return;
  if (binary->isLogicalOp() && (op == Op::logical_and || op == Op::logical_or)) {
    note_enumerated(binary->getLHS(), effects.left(top));
    note_enumerated(binary->getRHS(), Effects::right(top));
  } else if (binary->isEqualityOp() && (op == Op::equal || op == Op::unequal)) {
    if (const std::optional<Range> values = enumerated_values(binary->getLHS()))
      out_.procedure().idioms.enumerated.emplace_back(effects.left(top), *values);
  }
}

Effect Translator::test(const clang::Expr* condition) {
  Effect effect = build_.test(value(condition));
  note_enumerated(condition, effect.value);
  effect.target_position = at(condition->IgnoreParens()->getBeginLoc());
  return effect;
}

struct Translator::Plan {
  static constexpr std::uint32_t holds = 2;
  static constexpr std::uint32_t fails = 3;

  struct Part {
    const clang::Expr* operand;
    // What tests its value, or `none` if that is not used.
    Action test;
  };

  llvm::SmallVector<ExpectedArc, 8> arcs, folded;
  llvm::SmallVector<Part, 4> parts;
  llvm::SmallVector<Action, 4> tests;
  std::uint32_t points = 4;

  // Returns the point after the operand.
  std::uint32_t evaluate(Part operand, std::uint32_t from) {
    arcs.push_back({from, points, none, none, 0, static_cast<std::uint32_t>(parts.size())});
    parts.push_back(operand);
    return points++;
  }
  void test(Action action, std::optional<bool> truth, std::uint32_t from, std::uint32_t if_holds,
            std::uint32_t if_fails) {
    const auto number = static_cast<std::uint32_t>(tests.size());
    tests.push_back(action);
    (truth.value_or(true) ? arcs : folded).push_back({from, if_holds, none, number, 0});
    (truth.value_or(false) ? folded : arcs).push_back({from, if_fails, none, number, 1});
  }
};

void Translator::plan(const clang::Expr* e, std::uint32_t from, std::uint32_t holds, std::uint32_t fails,
                      Plan& planned) {
  const clang::Expr* const written = e;
  const bool negated = strip_negations(e);
  const Junction parts = junction_of(e);
  if (parts.condition == nullptr || weigh(e) != Weight::actions) {
    // The action is filled in when its part is translated.
    const Action tested = out_.effects().add();
    return planned.test(tested, constant_truth(written), planned.evaluate({written, tested}, from), holds,
                        fails);
  }
  if (negated) std::swap(holds, fails);
  if (parts.is_comma)
    return plan(parts.if_holds, planned.evaluate({parts.condition, none}, from), holds, fails, planned);
  const std::uint32_t first = parts.if_holds == nullptr ? holds : planned.points++;
  const std::uint32_t second = parts.if_fails == nullptr ? fails : planned.points++;
  plan(parts.condition, from, first, second, planned);
  if (parts.if_holds != nullptr) plan(parts.if_holds, first, holds, fails, planned);
  if (parts.if_fails != nullptr) plan(parts.if_fails, second, holds, fails, planned);
}

// Leaves a statement open, whose last parts are one or two arms. A loop's constant condition is the same in
// every configuration.
void Translator::branch(const clang::Expr* condition, std::uint32_t arms, Arms translate_arm, bool of_loop) {
  Plan planned;
  Action start = none;
  if (is_junction(condition) && weigh(condition) == Weight::actions) {
    plan(condition, Operator::entering, Plan::holds, Plan::fails, planned);
    start = out_.take_unless_assigning();
  } else {
    out_.perform(test(condition));
    start = out_.take();
    const std::optional<bool> truth = constant_truth(condition);
    if (!truth) {
      out_.begin_choice(start, arms == 2);
      for (std::uint32_t arm = 0; arm < arms; ++arm) translate_arm(arm);
      return;
    }
    planned.test(start, truth, Operator::entering, Plan::holds, Plan::fails);
  }
  const auto operands = static_cast<std::uint32_t>(planned.parts.size());
  planned.arcs.push_back({Plan::holds, Operator::leaving, none, none, 0, operands});
  planned.arcs.push_back({Plan::fails, Operator::leaving, none, none, 0, arms == 2 ? operands + 1 : none});
  if (of_loop) planned.folded.clear();
  out_.begin_custom(start, operands == 0 ? "constant if" : "short circuit", planned.arcs, planned.folded,
                    planned.tests);
  for (const Plan::Part& next : planned.parts) {
    part([&] {
      if (next.test == none) return discard(next.operand);
      const Effect effect = test(next.operand);
      out_.effects()[next.test] = effect;
      out_.perform(next.test);
    });
  }
  for (std::uint32_t arm = 0; arm < arms; ++arm) translate_arm(arm);
}

// Adds exactly one statement.
void Translator::part(llvm::function_ref<void()> translate_part) {
  const std::uint32_t depth = out_.depth();
  out_.announce();
  translate_part();
  out_.conclude();
  out_.close_to(depth);
}

// The value of `&&`, `||` or `?:`. Where that is a control operator, its arms put it in a temporary.
Operand Translator::junction(const clang::Expr* e) {
  const Junction parts = junction_of(e);
  const Type type = type_of(e->getType());
  const auto* logical = llvm::dyn_cast<clang::BinaryOperator>(e);
  if (within_action_ || weigh(e) != Weight::actions) {
    const llvm::SaveAndRestore within(within_action_, true);
    const Operand first = value(parts.condition);
    if (logical != nullptr) {
      const Op op = parts.if_holds != nullptr ? Op::logical_and : Op::logical_or;
      return build_.make({.op = op, .type = type}, {first, value(logical->getRHS())});
    }
    return build_.make({.op = Op::select, .type = type},
                       {first, value(parts.if_holds), value(parts.if_fails)});
  }
  if (constant_truth(parts.condition)) {
    if (const auto number = e->getIntegerConstantExpr(context_))
      return constant(number->extOrTrunc(64), type);
  }
  const Operand result = temporary(type);
  out_.flush();
  const std::uint32_t depth = out_.depth();
  branch(logical != nullptr ? e : parts.condition, 2, [&](std::uint32_t arm) {
    part([&] {
      const clang::Expr* chosen = arm == 0 ? parts.if_holds : parts.if_fails;
      const Operand x = logical != nullptr  ? build_.integer(arm == 0 ? 1 : 0, type)
                        : chosen != nullptr ? value(chosen)
                                            : unknown(type);
      out_.perform(build_.store(result, x));
    });
  });
  out_.close_to(depth);
  return result;
}

// False if it is no junction, or one that only reads.
bool Translator::discard_junction(const clang::Expr* e) {
  const Junction parts = junction_of(e);
  if (parts.condition == nullptr || weigh(e) != Weight::actions) return false;
  if (parts.is_comma) {
    discard(parts.condition);
    discard(parts.if_holds);
    return true;
  }
  out_.flush();
  const std::uint32_t depth = out_.depth();
  branch(parts.condition, 2,
         [&](std::uint32_t arm) { part([&] { discard(arm == 0 ? parts.if_holds : parts.if_fails); }); });
  out_.close_to(depth);
  return true;
}

}  // namespace nestflow::c
