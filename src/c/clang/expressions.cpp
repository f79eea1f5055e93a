#include <clang/Basic/Builtins.h>

#include <bit>

#include "c/clang/translator.hpp"

namespace nestflow::c {
namespace {

Op op_for(clang::BinaryOperatorKind kind) {
  switch (kind) {
    case clang::BO_Mul: return Op::multiply;
    case clang::BO_Div: return Op::divide;
    case clang::BO_Rem: return Op::remainder;
    case clang::BO_Add: return Op::add;
    case clang::BO_Sub: return Op::subtract;
    case clang::BO_Shl: return Op::shift_left;
    case clang::BO_Shr: return Op::shift_right;
    case clang::BO_LT: return Op::less;
    case clang::BO_GT: return Op::greater;
    case clang::BO_LE: return Op::less_equal;
    case clang::BO_GE: return Op::greater_equal;
    case clang::BO_EQ: return Op::equal;
    case clang::BO_NE: return Op::unequal;
    case clang::BO_And: return Op::bit_and;
    case clang::BO_Xor: return Op::bit_xor;
    default: return Op::bit_or;
  }
}

bool is_unevaluated(const clang::CallExpr& e, const clang::ASTContext& context) {
  const unsigned builtin = e.getBuiltinCallee();
  return builtin != 0 &&
         (e.isUnevaluatedBuiltinCall(context) || builtin == clang::Builtin::BI__builtin_assume);
}

}  // namespace

const clang::Expr* expected_value(const clang::CallExpr& call) {
  const bool expects = call.getNumArgs() == 2 &&
                       call.getBuiltinCallee() == clang::Builtin::BI__builtin_expect &&
                       llvm::isa<clang::IntegerLiteral>(call.getArg(1)->IgnoreParenImpCasts());
  return expects ? call.getArg(0) : nullptr;
}

// An lvalue that nothing converts stands for its address.
Operand Translator::value(const clang::Expr* e) {
  using clang::Stmt;
  e = e->IgnoreParens();
  if (e->isGLValue() || e->getType()->isFunctionType()) return address(e);
  switch (e->getStmtClass()) {
    case Stmt::ImplicitCastExprClass:
    case Stmt::CStyleCastExprClass: return cast(*llvm::cast<clang::CastExpr>(e));
    case Stmt::IntegerLiteralClass:
      return constant(llvm::cast<clang::IntegerLiteral>(e)->getValue(), type_of(e->getType()));
    case Stmt::FloatingLiteralClass:
      return real(llvm::cast<clang::FloatingLiteral>(e)->getValueAsApproximateDouble(),
                  type_of(e->getType()));
    case Stmt::UnaryOperatorClass: return unary(*llvm::cast<clang::UnaryOperator>(e));
    case Stmt::BinaryOperatorClass:
    case Stmt::CompoundAssignOperatorClass: {
      const auto& op = *llvm::cast<clang::BinaryOperator>(e);
      if (op.isAssignmentOp()) return converted(assignment(op), type_of(op.getType()));
      if (op.isLogicalOp()) return junction(e);
      if (op.isCommaOp()) {
        discard(op.getLHS());
        return value(op.getRHS());
      }
      const Operand x = value(op.getLHS());
      return binary(op.getOpcode(), x, value(op.getRHS()), op);
    }
    case Stmt::ConditionalOperatorClass:
    case Stmt::BinaryConditionalOperatorClass: return junction(e);
    case Stmt::CallExprClass: return call(*llvm::cast<clang::CallExpr>(e));
    case Stmt::StmtExprClass: return block_value(*llvm::cast<clang::StmtExpr>(e));
    default: return rare_value(e);
  }
}

Operand Translator::rare_value(const clang::Expr* e) {
  using clang::Stmt;
  const Type type = type_of(e->getType());
  llvm::SmallVector<Operand, 4> operands;
  switch (e->getStmtClass()) {
    case Stmt::UnaryExprOrTypeTraitExprClass: {
      const auto* size = llvm::cast<clang::UnaryExprOrTypeTraitExpr>(e);
      if (size->getKind() == clang::UETT_SizeOf && size->getTypeOfArgument()->isVariableArrayType()) {
        if (size->isArgumentType()) evaluate_sizes(size->getArgumentType());
        // `sizeof *p` takes the size from the type, whatever p holds.
        if (!size->isArgumentType() && weigh(size->getArgumentExpr()) != Weight::reads)
          discard(size->getArgumentExpr());
        return unknown(type);
      }
      [[fallthrough]];
    }
    case Stmt::CharacterLiteralClass:
    case Stmt::DeclRefExprClass:
    case Stmt::TypeTraitExprClass:
    case Stmt::CXXBoolLiteralExprClass:
    case Stmt::OffsetOfExprClass:
      if (clang::Expr::EvalResult result; e->isPRValue() && e->EvaluateAsInt(result, context_)) {
        return constant(result.Val.getInt().extOrTrunc(64), type);
      }
      if (llvm::isa<clang::UnaryExprOrTypeTraitExpr>(e)) return unknown(type);
      break;
    case Stmt::ConstantExprClass: return value(llvm::cast<clang::ConstantExpr>(e)->getSubExpr());
    case Stmt::AddrLabelExprClass:
      target(llvm::cast<clang::AddrLabelExpr>(e)->getLabel()).address_taken = true;
      break;
    case Stmt::BlockExprClass:
      for (const auto& capture : llvm::cast<clang::BlockExpr>(e)->getBlockDecl()->captures()) {
        operands.push_back(address(*capture.getVariable(), e->getExprLoc()));
      }
      return unknown_call(type, operands, e->getExprLoc());
    case Stmt::CompoundLiteralExprClass:
    case Stmt::VAArgExprClass: evaluate_sizes(e->getType()); break;
    default: break;
  }
  // A range of designators repeats one expression, which is evaluated once.
  const Stmt* previous = nullptr;
  for (const Stmt* child : e->children()) {
    const auto* inner = llvm::dyn_cast_or_null<clang::Expr>(child);
    if (child == std::exchange(previous, child) || inner == nullptr) continue;
    if (const Operand x = value(inner); build_.term(x).op != Op::integer) operands.push_back(x);
  }
  if (llvm::isa<clang::AtomicExpr, clang::VAArgExpr>(e)) return unknown_call(type, operands, e->getExprLoc());
  return unknown(type, operands);
}

void Translator::discard(Operand x) {
  const Term& top = build_.term(x);
  if (top.size == 1 && top.op != Op::variable && top.op != Op::call) return;
  Effect effect = build_.evaluate(x);
  effect.value = none;
  out_.perform(effect);
}

void Translator::discard(const clang::Expr* e) {
  if (e == nullptr) return;
  e = e->IgnoreParens();
  if (const auto* op = llvm::dyn_cast<clang::BinaryOperator>(e); op != nullptr && op->isAssignmentOp()) {
    assignment(*op);
  } else if (const auto* stepped = llvm::dyn_cast<clang::UnaryOperator>(e);
             stepped != nullptr && stepped->isIncrementDecrementOp()) {
    step(*stepped);
  } else if (const auto* called = llvm::dyn_cast<clang::CallExpr>(e)) {
    // Its arguments are constants, so the call is the next action.
    if (reports_failed_assertion(*called))
      out_.procedure().idioms.failed_assertions.push_back(out_.effects().actions());
    discard(call(*called, false));
  } else if (!discard_junction(e)) {
    discard(value(e));
  }
}

Operand Translator::cast(const clang::CastExpr& e) {
  const clang::Expr* inner = e.getSubExpr();
  const bool written = llvm::isa<clang::ExplicitCastExpr>(e);
  if (written) evaluate_sizes(e.getType());
  switch (e.getCastKind()) {
    case clang::CK_LValueToRValue: {
      const auto* name = llvm::dyn_cast<clang::DeclRefExpr>(inner->IgnoreParens());
      const auto* variable = name == nullptr ? nullptr : llvm::dyn_cast<clang::VarDecl>(name->getDecl());
      if (clang::Expr::EvalResult result;
          variable != nullptr && variable->isConstexpr() && e.EvaluateAsInt(result, context_)) {
        return constant(result.Val.getInt().extOrTrunc(64), type_of(e.getType()));
      }
      return converted(read(place(inner)), type_of(e.getType()));
    }
    case clang::CK_ArrayToPointerDecay:
    case clang::CK_FunctionToPointerDecay: return address(inner);
    case clang::CK_ToVoid: {
      const Action first = out_.effects().actions();
      discard(inner);
      const bool idle = out_.effects().actions() > first && !inner->HasSideEffects(context_);
      if (idle) out_.procedure().idioms.idle_reads.push_back(first);
      return unknown(Type::opaque());
    }
    default: {
      const Operand x = value(inner);
      const Type type = type_of(e.getType());
      const bool truncates = type.bits() == 1 && !e.getType()->isBooleanType();
      return truncates ? build_.convert(type, x) : converted(x, type, !written);
    }
  }
}

Operand Translator::unary(const clang::UnaryOperator& e) {
  if (e.isIncrementDecrementOp()) return converted(step(e), type_of(e.getType()));
  if (e.getOpcode() == clang::UO_AddrOf) return address(e.getSubExpr());
  const Operand x = value(e.getSubExpr());
  const Term operand = build_.term(x);
  const Type type = type_of(e.getType());
  if (e.getOpcode() == clang::UO_Plus) return x;
  if (e.getOpcode() == clang::UO_LNot && type.is_integral()) {
    if (operand.op == Op::integer) return build_.integer(operand.value == 0 ? 1 : 0, type);
    return build_.make({.op = Op::logical_not, .type = type}, {x});
  }
  if (e.getOpcode() != clang::UO_Minus && e.getOpcode() != clang::UO_Not) return unknown(type, x);
  const Op op = e.getOpcode() == clang::UO_Minus ? Op::negate : Op::bit_not;
  if (operand.op == Op::real && op == Op::negate) return real(-std::bit_cast<double>(operand.value), type);
  if (operand.op == Op::integer) {
    const Range result = interval::apply(op, type, {operand.value, operand.value});
    if (result.low() == result.high()) return build_.integer(result.low(), type);
  }
  return build_.unary(op, x);
}

// `e` is the operator, or the compound assignment that holds it.
Operand Translator::binary(clang::BinaryOperatorKind kind, Operand x, Operand y,
                           const clang::BinaryOperator& e) {
  const Op op = op_for(kind);
  const auto is_pointer = [&](Operand side) { return build_.term(side).type.kind() == Type::Kind::pointer; };
  const bool compound = e.isCompoundAssignmentOp();
  const Type type = compound ? build_.term(x).type : type_of(e.getType());
  if (is_arithmetic(op) && is_pointer(x) && is_pointer(y)) {
    const Operand bytes = converted(computed(op, build_.term(x).type, x, y, true), type);
    const std::uint64_t size = size_of(e.getLHS()->getType()->getPointeeType()) / context_.getCharWidth();
    if (size == 0) return unknown(type, bytes);
    return size == 1 ? bytes
                     : computed(Op::divide, type, bytes,
                                build_.integer(static_cast<std::int64_t>(size), type), true);
  }
  if (is_arithmetic(op) && (is_pointer(x) || is_pointer(y))) {
    if (is_pointer(y)) std::swap(x, y);
    if (op == Op::subtract) y = computed(op, {}, build_.integer(0), converted(y, {}), true);
    return element(x, y);
  }
  if (type == Type::opaque()) return unknown(type, {x, y});
  return computed(op, type, x, y, compound);
}

Operand Translator::assignment(const clang::BinaryOperator& e) {
  Operand x = value(e.getRHS());
  const Place to = place(e.getLHS());
  if (const auto* compound = llvm::dyn_cast<clang::CompoundAssignOperator>(&e)) {
    const Operand old = can_repeat(to.load) ? read(to) : unknown(to.type);
    x = binary(clang::BinaryOperator::getOpForCompoundAssignment(e.getOpcode()),
               converted(old, type_of(compound->getComputationLHSType())), x, e);
    if (e.getType()->isBooleanType()) x = converted(x, to.type);
  }
  return write(to, x);
}

// `++` and `--`. The value of `x++` is worked out backwards from what x has become.
Operand Translator::step(const clang::UnaryOperator& e) {
  const Place to = place(e.getSubExpr());
  const Operand old = can_repeat(to.load) ? read(to) : unknown(to.type);
  const auto moved = [&](Operand x, bool up) {
    if (to.type.kind() == Type::Kind::pointer) return element(x, build_.integer(up ? 1 : -1));
    if (!to.type.is_integral() || to.type.bits() == 1) return unknown(to.type, x);
    const Type promoted = type_of(context_.IntTy);
    const Type type = to.type.bits() < promoted.bits() ? promoted : to.type;
    return converted(
        computed(up ? Op::add : Op::subtract, type, converted(x, type), build_.integer(1, type), true),
        to.type);
  };
  const Operand now = write(to, moved(old, e.isIncrementOp()));
  return e.isPrefix() ? now : moved(now, !e.isIncrementOp());
}

Operand Translator::call(const clang::CallExpr& e, bool is_used) {
  const Type type = type_of(e.getType());
  if (const clang::Expr* expected = expected_value(e)) return value(expected);
  if (is_unevaluated(e, context_)) return unknown(type);
  const Symbols::Callee callee = symbols_.callee(e);
  llvm::SmallVector<Operand, 8> operands;
  if (!callee.direct) operands.push_back(value(e.getCallee()));
  for (const clang::Expr* argument : e.arguments()) operands.push_back(value(argument));
  const Operand result = build_.make({.value = callee.symbol,
                                      .position = at(e.getBeginLoc()),
                                      .op = callee.direct ? Op::call : Op::call_indirect,
                                      .type = type},
                                     llvm::ArrayRef(operands));
  using Returns = Symbols::Returns;
  if (callee.returns == Returns::once && resumptions_.empty()) return result;

  const Operand kept = temporary(type);
  if (is_used) {
    out_.perform(build_.store(kept, result));
  } else {
    discard(result);
  }
  // Any call after a `setjmp` may end in a `longjmp` to it.
  if (!resumptions_.empty() && callee.returns != Returns::twice)
    maybe_go_to({&resumptions_.back().dispatcher, 1});
  if (callee.returns == Returns::once) return kept;
  out_.flush();
  if (callee.returns == Returns::never) {
    out_.stop();
  } else {
    resumptions_.push_back({out_.label(), out_.label()});
    out_.place(resumptions_.back().resume);
    out_.simple();
  }
  return unknown(type);
}

Operand Translator::block_value(const clang::StmtExpr& e) {
  const Operand result = temporary(type_of(e.getType()));
  const clang::CompoundStmt& block = *e.getSubStmt();
  out_.flush();
  for (const clang::Stmt* inner : block.body()) {
    const bool yields = !e.getType()->isVoidType() && inner == block.getStmtExprResult();
    statement(inner, yields ? std::optional(result) : std::nullopt);
  }
  return result;
}

// The sizes of the variable-length arrays that are written in this type. Those of a typedef were evaluated
// there.
void Translator::evaluate_sizes(clang::QualType type) {
  while (type->isVariablyModifiedType()) {
    const clang::Type* written = type.getTypePtr();
    if (llvm::isa<clang::TypedefType, clang::AutoType>(written)) return;
    if (const auto* of = llvm::dyn_cast<clang::TypeOfExprType>(written))
      return discard(of->getUnderlyingExpr());
    if (const auto* array = llvm::dyn_cast<clang::ArrayType>(written)) {
      if (const auto* variable = llvm::dyn_cast<clang::VariableArrayType>(array))
        discard(variable->getSizeExpr());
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

}  // namespace nestflow::c
