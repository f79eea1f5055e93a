// Numbers the global names that a file's functions mention, and reads their attributes.
#pragma once

#include <clang/AST/Expr.h>
#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/StringMap.h>

#include "nestflow/ir/program.hpp"

namespace nestflow::c {

class Symbols {
 public:
  enum class Returns : std::uint8_t { once, never, twice };
  struct Callee {
    std::uint32_t symbol = none;
    Returns returns = Returns::once;
    bool direct = false;
    bool pure = false;
  };

  explicit Symbols(Program& program) : program_(program) {}

  /// A function, or a variable that is not tracked.
  std::uint32_t of(const clang::ValueDecl& declared) { return entry(declared).symbol; }
  std::uint32_t of(const clang::StringLiteral& text);
  /// A call through a pointer gets a nameless symbol for the pointer's type.
  Callee callee(const clang::CallExpr& call);
  /// A function of which nothing is known.
  std::uint32_t unknown_function() { return of_type(nullptr).symbol; }

 private:
  Callee entry(const clang::ValueDecl& declared);
  Callee of_type(const clang::FunctionType* type);
  std::uint32_t add(llvm::StringRef name, Symbol symbol);

  Program& program_;
  llvm::DenseMap<const void*, Callee> known_;
  llvm::StringMap<std::uint32_t> texts_;
};

}  // namespace nestflow::c
