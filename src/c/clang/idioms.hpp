// What a C programmer plainly means, though a rule's definition names it.
#pragma once

#include <clang/AST/ASTContext.h>
#include <clang/AST/Stmt.h>
#include <clang/Lex/Preprocessor.h>
#include <llvm/ADT/DenseSet.h>

#include <optional>

#include "c/clang/parse.hpp"
#include "nestflow/ir/range.hpp"

namespace nestflow::c {

/// Appends each `_Pragma` that the preprocessor meets.
void record_pragmas(clang::Preprocessor& preprocessor, std::vector<PragmaText>& pragmas);

/// Such as `bfd_assert(__FILE__, __LINE__)`: it has "assert" in its name, and is given a source's name and no
/// condition.
bool reports_failed_assertion(const clang::CallExpr& call);

/// The enumerators of its type, if they count up by 1 and so are no flags.
std::optional<Range> enumerated_values(const clang::Expr* e);

/// O(size of the function) to make. A store is known by its variable's name, and a statement by its first
/// token after its labels.
class IdiomFinder {
 public:
  IdiomFinder(const Unit& unit, const clang::FunctionDecl& function);

  /// `x = x`.
  bool is_idle_copy(clang::SourceLocation name) const { return idle_copies_.contains(name); }
  bool is_meant_store(clang::SourceLocation name, llvm::StringRef variable) const;
  bool is_defensive(clang::SourceLocation start) const;
  /// A block, a `;` or a declaration that does nothing.
  bool is_punctuation(clang::SourceLocation start) const { return punctuation_.contains(start); }

 private:
  void visit(const clang::Stmt* s, bool is_statement);
  void visit_statement(const clang::Stmt* s);
  void visit_expression(const clang::Expr* e);
  void visit_assignment(const clang::BinaryOperator& assignment);
  void visit_variable(const clang::VarDecl& variable);
  void mark_tested(const clang::Expr* e);
  void mention(clang::SourceLocation name) { mentions_.insert(sources_.getSpellingLoc(name)); }

  void scan_text(const Unit& unit, const clang::FunctionDecl& function);
  bool is_constant(const clang::Expr* e) const;
  bool in_macro_body(clang::SourceLocation location) const;

  const clang::ASTContext& context_;
  const clang::SourceManager& sources_;
  llvm::DenseSet<clang::SourceLocation> idle_copies_, stores_, statements_, punctuation_, labelled_,
      mentions_;
  // The names that stand in text which the preprocessor dropped, or in a pragma.
  llvm::DenseSet<llvm::StringRef> dropped_;
  // The assignments under an `#if`, and their names.
  llvm::DenseSet<clang::SourceLocation> conditional_stores_;
  llvm::DenseSet<llvm::StringRef> conditionally_assigned_;
  bool has_directive_ = false;
  // What is being visited follows a `__builtin_unreachable()`.
  bool disowned_ = false;
  const clang::Expr* returned_ = nullptr;
};

}  // namespace nestflow::c
