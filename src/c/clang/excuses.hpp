// What a C programmer plainly means, though a rule's definition names it.
#pragma once

#include <clang/AST/ASTContext.h>
#include <clang/AST/Stmt.h>
#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/StringSet.h>

namespace nestflow::c {

/// O(size of the function) to make. A read or a store is known by its variable's name, and a statement by its
/// first token after its labels.
class Excuses {
 public:
  Excuses(const clang::ASTContext& context, const clang::FunctionDecl& function);

  bool read(clang::SourceLocation name) const { return reads_.contains(name); }
  bool store(clang::SourceLocation name, llvm::StringRef variable) const;
  bool unreachable(clang::SourceLocation start) const;
  /// A block, a `;` or a declaration that does nothing.
  bool is_punctuation(clang::SourceLocation start) const { return punctuation_.contains(start); }

 private:
  void visit(const clang::Stmt* s, bool is_statement);
  void visit_statement(const clang::Stmt* s);
  void visit_expression(const clang::Expr* e);
  void visit_variable(const clang::VarDecl& variable);

  void scan_text(const clang::FunctionDecl& function);
  bool is_constant(const clang::Expr* e) const;
  bool in_macro_body(clang::SourceLocation location) const;

  const clang::ASTContext& context_;
  const clang::SourceManager& sources_;
  llvm::DenseSet<clang::SourceLocation> reads_, stores_, statements_, punctuation_, labelled_, mentions_;
  // The names that stand in text which the preprocessor dropped.
  llvm::StringSet<> dropped_;
  bool has_directive_ = false;
  // What is being visited follows a `__builtin_unreachable()`.
  bool disowned_ = false;
  const clang::Expr* returned_ = nullptr;
};

}  // namespace nestflow::c
