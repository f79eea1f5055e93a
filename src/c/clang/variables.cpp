// Declarations, and the places that lvalues designate.
#include <clang/AST/Attr.h>
#include <clang/AST/RecordLayout.h>

#include "c/clang/translator.hpp"

namespace nestflow::c {
namespace {

// A structure with more fields, those of its members included, is tracked as a whole. Each field costs time
// at every call once the structure's address has escaped.
constexpr std::size_t most_tracked_fields = 64;

const clang::RecordDecl* structure_of(clang::QualType type) {
  const clang::RecordDecl* record = type->getAsRecordDecl();
  return record != nullptr && !record->isUnion() ? record->getDefinition() : nullptr;
}

// It stops counting past the limit.
std::size_t count_fields(clang::QualType type) {
  const clang::RecordDecl* structure = structure_of(type);
  if (structure == nullptr) return 1;
  std::size_t count = 0;
  for (const clang::FieldDecl* field : structure->fields()) {
    if (!field->isUnnamedBitField() && count <= most_tracked_fields) count += count_fields(field->getType());
  }
  return count;
}

// The length of the array that is indexed, or 0. The last member of a structure is often longer than
// declared.
std::int64_t fixed_length(clang::ASTContext& context, const clang::Expr* base) {
  base = base->IgnoreParenImpCasts();
  const clang::ConstantArrayType* array = context.getAsConstantArrayType(base->getType());
  if (array == nullptr) return 0;
  const auto* member = llvm::dyn_cast<clang::MemberExpr>(base);
  const bool flexible =
      member != nullptr && member->isArrow() &&
      base->isFlexibleArrayMemberLike(context, clang::LangOptions::StrictFlexArraysLevelKind::Default);
  return flexible ? 0 : static_cast<std::int64_t>(array->getLimitedSize());
}

}  // namespace

std::uint64_t Translator::size_of(clang::QualType type) const {
  const bool known = !type->isIncompleteType() && !type->isFunctionType() && type->isConstantSizeType();
  return known ? context_.getTypeSize(type) : 0;
}

Type Translator::field_type(const clang::FieldDecl& field) const {
  const Type type = type_of(field.getType());
  return field.isBitField() ? Type(type.kind(), std::min(type.bits(), field.getBitWidthValue(context_)))
                            : type;
}

void Translator::declare_fields(const std::string& name, clang::QualType type, std::uint64_t offset) {
  for (const clang::FieldDecl* field : structure_of(type)->fields()) {
    if (field->isUnnamedBitField()) continue;
    const std::string path = field->getName().empty() ? name : name + '.' + field->getName().str();
    const std::uint64_t start = offset + context_.getFieldOffset(field);
    if (structure_of(field->getType()) != nullptr) {
      declare_fields(path, field->getType(), start);
      continue;
    }
    out_.effects().add_variable(path, field_type(*field));
    out_.procedure().storage.push_back(
        {.offset = start,
         .size = field->isBitField() ? field->getBitWidthValue(context_) : size_of(field->getType())});
  }
}

// Returns the first variable of the object, or `none` if it is not tracked.
Variable Translator::declare(const clang::VarDecl& variable, std::uint32_t parameter) {
  const clang::QualType type = variable.getType();
  const clang::QualType inner = context_.getBaseElementType(type);
  const clang::RecordDecl* record = inner->getAsRecordDecl();
  const std::size_t fields = count_fields(type);
  if (inner.isVolatileQualified() || inner->isAtomicType() ||
      (record != nullptr && record->hasVolatileMember()) || fields == 0 || variable.isConstexpr() ||
      variable.hasAttr<clang::AsmLabelAttr>()) {
    return none;
  }
  std::string name = variable.getName().str();
  // A report must tell apart the variables of one name.
  if (const unsigned count = ++homonyms_[name]; count > 1) name += '.' + std::to_string(count);

  std::vector<Storage>& storage = out_.procedure().storage;
  const Variable first = out_.effects().variables();
  if (structure_of(type) != nullptr && fields <= most_tracked_fields) {
    declare_fields(name, type, 0);
  } else {
    out_.effects().add_variable(std::move(name), type_of(type));
    storage.push_back({.size = size_of(type)});
  }
  for (Storage& part : std::span(storage).subspan(first)) {
    part.first = first;
    part.end = out_.effects().variables();
    part.parameter = parameter;
    part.exposed = variable.hasAttr<clang::CleanupAttr>() || variable.hasAttr<clang::BlocksAttr>();
  }
  return variables_[&variable] = first;
}

// Says again which constants the initializer of a structure has given its fields, from `v` on, since the
// structure is assigned as one opaque value. Returns the variable after them.
Variable Translator::restate_constants(Variable v, clang::QualType type, const clang::Expr* initializer,
                                       Position position) {
  const bool is_zero = llvm::isa_and_nonnull<clang::ImplicitValueInitExpr>(initializer);
  if (const clang::RecordDecl* structure = structure_of(type)) {
    const auto* list = llvm::dyn_cast_or_null<clang::InitListExpr>(initializer);
    unsigned k = 0;
    for (const clang::FieldDecl* field : structure->fields()) {
      if (field->isUnnamedBitField()) continue;
      const clang::Expr* part = list != nullptr && k < list->getNumInits() ? list->getInit(k++) : nullptr;
      v = restate_constants(v, field->getType(), is_zero ? initializer : part, position);
    }
    return v;
  }
  const Type held = out_.effects().type(v);
  if (initializer == nullptr || !held.is_integral()) return v + 1;
  const bool is_null =
      is_zero || (type->isPointerType() &&
                  initializer->IgnoreImpCasts()->isNullPointerConstant(
                      unit_.context, clang::Expr::NPC_NeverValueDependent) != clang::Expr::NPCK_NotNull);
  if (clang::Expr::EvalResult result; is_null || initializer->EvaluateAsInt(result, context_)) {
    Term number = build_.term(is_null ? build_.integer(0, held) : constant(result.Val.getInt(), held));
    number.hidden = true;
    out_.perform(build_.assign(v, build_.make(number), position));
  }
  return v + 1;
}

void Translator::declaration(const clang::Decl* declared) {
  if (const auto* alias = llvm::dyn_cast<clang::TypedefNameDecl>(declared)) {
    return evaluate_sizes(alias->getUnderlyingType());
  }
  const auto* variable = llvm::dyn_cast<clang::VarDecl>(declared);
  if (variable == nullptr) return;
  evaluate_sizes(variable->getType());
  const clang::Expr* initializer = variable->getInit();
  if (!variable->hasLocalStorage()) return static_initializers_.push_back(initializer);

  const Variable first = declare(*variable);
  const clang::SourceLocation location = variable->getLocation();
  if (initializer != nullptr) {
    const Operand x = value(initializer);
    write(place_at(address(*variable, location), variable->getType(), nullptr, location), x);
    const clang::QualType type = variable->getType();
    if (first != none && structure_of(type) != nullptr && count_fields(type) <= most_tracked_fields)
      restate_constants(first, type, initializer, at(location));
  } else if (first != none) {
    out_.perform({.role = Role::declaration, .target = first, .target_position = at(location)});
  }
}

Operand Translator::address(const clang::ValueDecl& declared, clang::SourceLocation location) {
  const auto tracked = variables_.find(&declared);
  const Type type = type_of(context_.VoidPtrTy);
  if (tracked == variables_.end())
    return build_.make({.value = symbols_.of(declared), .op = Op::symbol, .type = type});
  return build_.make({.value = tracked->second, .position = at(location), .op = Op::address, .type = type});
}

Operand Translator::address(const clang::Expr* e) {
  e = e->IgnoreParens();
  const Type type = type_of(context_.VoidPtrTy);
  if (const auto* name = llvm::dyn_cast<clang::DeclRefExpr>(e))
    return address(*name->getDecl(), name->getLocation());
  if (const auto* member = llvm::dyn_cast<clang::MemberExpr>(e)) {
    const Operand base = member->isArrow() ? value(member->getBase()) : address(member->getBase());
    const auto offset = static_cast<std::int64_t>(context_.getFieldOffset(member->getMemberDecl()));
    return build_.make({.value = offset, .op = Op::field, .type = type}, {base});
  }
  if (const auto* indexed = llvm::dyn_cast<clang::ArraySubscriptExpr>(e)) {
    const clang::Expr* base = indexed->getBase();
    const bool in_vector = !base->getType()->isPointerType();
    const Operand pointer = in_vector ? address(base) : value(base);
    const Operand index = value(indexed->getIdx());
    const std::int64_t length = fixed_length(unit_.context, base);
    return element(pointer, index, length, length == 0 ? Position{} : at(indexed->getIdx()->getBeginLoc()));
  }
  if (const auto* text = llvm::dyn_cast<clang::StringLiteral>(e)) {
    return build_.make({.value = symbols_.of(*text), .op = Op::symbol, .type = type});
  }
  const clang::Expr* whole = nullptr;
  if (const auto* op = llvm::dyn_cast<clang::UnaryOperator>(e)) {
    if (op->getOpcode() == clang::UO_Deref) return value(op->getSubExpr());
    if (op->getOpcode() == clang::UO_Real || op->getOpcode() == clang::UO_Imag) whole = op->getSubExpr();
  } else if (const auto* lanes = llvm::dyn_cast<clang::ExtVectorElementExpr>(e)) {
    whole = lanes->getBase();
  } else if (const auto* same = llvm::dyn_cast<clang::CastExpr>(e); same != nullptr && e->isGLValue()) {
    return address(same->getSubExpr());
  }
  if (whole != nullptr)
    return element(whole->getType()->isPointerType() ? value(whole) : address(whole), unknown({}));
  // An object without a name, such as a compound literal or a structure that a call returns.
  return unknown(type, e->isGLValue() || e->getType()->isFunctionType() ? rare_value(e) : value(e));
}

Translator::Place Translator::place_at(Operand where, clang::QualType type, const clang::FieldDecl* field,
                                       clang::SourceLocation location) {
  Place found{.type = field != nullptr ? field_type(*field) : type_of(type), .location = location};
  found.is_volatile = type.isVolatileQualified() || type->isAtomicType();
  const std::uint64_t size =
      field != nullptr && field->isBitField() ? field->getBitWidthValue(context_) : size_of(type);
  std::uint64_t offset = 0;
  Operand base = where;
  for (; build_.term(base).op == Op::field; base = build_.operands(base)[0]) {
    offset += static_cast<std::uint64_t>(build_.term(base).value);
  }
  Position position = build_.term(base).position;
  if (build_.term(base).op == Op::address && !found.is_volatile) {
    const std::vector<Storage>& storage = out_.procedure().storage;
    const auto first = static_cast<Variable>(build_.term(base).value);
    for (Variable v = first; v < storage[first].end && found.variable == none; ++v) {
      if (storage[v].offset == offset && storage[v].size == size && out_.effects().type(v) == found.type)
        found.variable = v;
    }
  } else {
    position = at(location);
  }
  found.load = build_.make(
      {.value = static_cast<std::int64_t>(size), .position = position, .op = Op::load, .type = found.type},
      {where});
  return found;
}

Translator::Place Translator::place(const clang::Expr* e) {
  e = e->IgnoreParens();
  const auto* member = llvm::dyn_cast<clang::MemberExpr>(e);
  const clang::Expr* named = e;
  while (const auto* inner = llvm::dyn_cast<clang::MemberExpr>(named)) {
    if (inner->isArrow()) break;
    named = inner->getBase()->IgnoreParens();
  }
  return place_at(address(e), e->getType(),
                  member == nullptr ? nullptr : llvm::dyn_cast<clang::FieldDecl>(member->getMemberDecl()),
                  named->getExprLoc());
}

Operand Translator::read(const Place& from) {
  if (from.variable != none) return build_.variable(from.variable, build_.term(from.load).position);
  return from.is_volatile ? unknown(from.type, from.load) : from.load;
}

// Returns the value of the assignment, in the place's type.
Operand Translator::write(const Place& to, Operand x) {
  if (to.type.bits() == 1 && build_.term(x).type.bits() > 1) x = build_.convert(to.type, x);
  x = converted(x, to.type);
  const Action action =
      out_.perform(to.variable == none ? build_.store(to.load, x)
                                       : build_.assign(to.variable, x, build_.term(to.load).position));
  Idioms& idioms = out_.procedure().idioms;
  if (idioms_->is_idle_copy(to.location)) idioms.idle_reads.push_back(action);
  if (to.variable != none) {
    const llvm::StringRef name = llvm::StringRef(out_.effects().name(to.variable)).split('.').first;
    if (idioms_->is_meant_store(to.location, name)) idioms.meant_stores.push_back(action);
    return build_.make({.value = to.variable, .op = Op::assigned, .type = to.type});
  }
  if (build_.term(x).op == Op::integer) return x;
  return can_repeat(to.load) && !to.is_volatile ? to.load : unknown(to.type);
}

}  // namespace nestflow::c
