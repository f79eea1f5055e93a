#include "c/clang/symbols.hpp"

#include <clang/AST/Attr.h>
#include <clang/Sema/ParsedAttr.h>

namespace nestflow::c {
namespace {

// Without builtins, as in a freestanding build, these have no attribute.
bool is_named_like_setjmp(llvm::StringRef name) {
  name = name.ltrim('_');
  return name == "setjmp" || name == "sigsetjmp" || name == "builtin_setjmp";
}

// A pointer to const is for reading.
std::vector<Symbol::Use> parameter_uses(const clang::FunctionType* type) {
  std::vector<Symbol::Use> uses;
  const auto* prototype = llvm::dyn_cast_or_null<clang::FunctionProtoType>(type);
  if (prototype == nullptr) return uses;
  uses.reserve(prototype->getNumParams());
  for (const clang::QualType parameter : prototype->param_types()) {
    const bool reads = parameter->isPointerType() && parameter->getPointeeType().isConstQualified();
    uses.push_back(reads ? Symbol::Use::reads : Symbol::Use::unknown);
  }
  return uses;
}

constexpr llvm::StringLiteral access_annotation = "nestflow access ";

// Clang lacks GCC's `access (mode, position)`. This teaches it to keep the mode in an annotation, with the
// position as that one's argument.
struct AccessAttribute final : clang::ParsedAttrInfo {
  AccessAttribute() {
    static constexpr std::array<Spelling, 2> names{
        {{clang::ParsedAttr::AS_GNU, "access"}, {clang::ParsedAttr::AS_C23, "gnu::access"}}};
    Spellings = names;
    OptArgs = 3;
  }
  AttrHandling handleDeclAttribute(clang::Sema& /*sema*/, clang::Decl* declared,
                                   const clang::ParsedAttr& parsed) const override {
    if (parsed.getNumArgs() < 2 || !parsed.isArgIdent(0) || !parsed.isArgExpr(1)) return AttributeNotApplied;
    clang::Expr* position = parsed.getArgAsExpr(1);
    declared->addAttr(clang::AnnotateAttr::Create(
        declared->getASTContext(), (access_annotation + parsed.getArgAsIdent(0)->Ident->getName()).str(),
        &position, 1, parsed.getRange()));
    return AttributeApplied;
  }
};
const clang::ParsedAttrInfoRegistry::Add<AccessAttribute> access_attribute("access", "");

void read_access(const clang::AnnotateAttr& annotation, const clang::ASTContext& context, Symbol& symbol) {
  llvm::StringRef mode = annotation.getAnnotation();
  if (!mode.consume_front(access_annotation) || annotation.args_size() != 1) return;
  const auto number = (*annotation.args_begin())->getIntegerConstantExpr(context);
  const std::uint64_t position = number ? number->getLimitedValue() : 0;
  if (position - 1 >= symbol.parameters.size()) return;
  const llvm::StringRef word = mode.trim('_');
  Symbol::Use& use = symbol.parameters[position - 1];
  if (word == "none") use = Symbol::Use::nothing;
  if (word == "read_only") use = Symbol::Use::reads;
  if (word == "write_only") use = Symbol::Use::writes;
  if (word == "read_write") use = Symbol::Use::updates;
}

void read_attributes(const clang::FunctionDecl& function, Symbol& symbol) {
  symbol.parameters = parameter_uses(function.getType()->getAs<clang::FunctionType>());
  if (function.hasAttr<clang::PureAttr>()) symbol.purity = Symbol::Purity::pure;
  if (function.hasAttr<clang::ConstAttr>()) symbol.purity = Symbol::Purity::constant;
  symbol.from_system =
      function.getBuiltinID() != 0 ||
      function.getASTContext().getSourceManager().isInSystemHeader(function.getFirstDecl()->getLocation());
  symbol.ends_analysis = function.hasAttr<clang::AnalyzerNoReturnAttr>();
  symbol.returns_nonnull = function.hasAttr<clang::ReturnsNonNullAttr>();
  for (const auto* annotation : function.specific_attrs<clang::AnnotateAttr>())
    read_access(*annotation, function.getASTContext(), symbol);
  const auto* format = function.getAttr<clang::FormatAttr>();
  if (format == nullptr || format->getFirstArg() == 0) return;
  const llvm::StringRef style = format->getType()->getName();
  if (style != "printf" && style != "scanf") return;
  symbol.format = style == "printf" ? Symbol::Format::prints : Symbol::Format::scans;
  symbol.format_argument = static_cast<std::uint32_t>(format->getFormatIdx() - 1);
  symbol.first_formatted = static_cast<std::uint32_t>(format->getFirstArg() - 1);
}

}  // namespace

std::uint32_t Symbols::add(llvm::StringRef name, Symbol symbol) {
  program_.names.push_back(name.str());
  program_.symbols.push_back(std::move(symbol));
  return static_cast<std::uint32_t>(program_.names.size() - 1);
}

std::uint32_t Symbols::of(const clang::StringLiteral& text) {
  const auto [found, is_new] = texts_.try_emplace(text.getBytes());
  if (is_new) found->second = add(text.getBytes(), {.kind = Symbol::Kind::text});
  return found->second;
}

Symbols::Callee Symbols::entry(const clang::ValueDecl& declared) {
  const auto [found, is_new] = known_.try_emplace(declared.getCanonicalDecl());
  Callee& callee = found->second;
  if (!is_new) return callee;
  const auto& latest = *llvm::cast<clang::ValueDecl>(declared.getMostRecentDecl());
  const llvm::StringRef name = latest.getIdentifier() == nullptr ? "" : latest.getName();
  Symbol symbol{.kind = !latest.isExternallyVisible() ? Symbol::Kind::internal
                        : latest.isWeak()             ? Symbol::Kind::weak
                                                      : Symbol::Kind::external};
  if (const auto* function = llvm::dyn_cast<clang::FunctionDecl>(&latest)) {
    read_attributes(*function, symbol);
    if (function->hasAttr<clang::ReturnsTwiceAttr>() || is_named_like_setjmp(name))
      callee.returns = Returns::twice;
    if (function->isNoReturn()) callee.returns = Returns::never;
  }
  callee.direct = true;
  callee.pure = symbol.purity != Symbol::Purity::impure;
  callee.symbol = add(name, std::move(symbol));
  return callee;
}

Symbols::Callee Symbols::of_type(const clang::FunctionType* type) {
  const auto [found, is_new] = known_.try_emplace(type);
  if (is_new) {
    found->second = {add("", {.kind = Symbol::Kind::internal, .parameters = parameter_uses(type)}),
                     type != nullptr && type->getNoReturnAttr() ? Returns::never : Returns::once};
  }
  return found->second;
}

Symbols::Callee Symbols::callee(const clang::CallExpr& call) {
  if (const clang::FunctionDecl* function = call.getDirectCallee()) return entry(*function);
  clang::QualType type = call.getCallee()->getType();
  if (!type->getPointeeType().isNull()) type = type->getPointeeType();
  return of_type(type->getAs<clang::FunctionType>());
}

}  // namespace nestflow::c
