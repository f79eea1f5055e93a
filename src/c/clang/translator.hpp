// From Clang's syntax tree of a function to a statement tree and its effects, in one pass.
#pragma once

#include <clang/AST/ASTContext.h>
#include <clang/AST/Expr.h>
#include <clang/AST/Stmt.h>
#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/STLFunctionalExtras.h>
#include <llvm/ADT/StringMap.h>

#include <deque>
#include <functional>
#include <optional>
#include <vector>

#include "c/clang/places.hpp"
#include "c/draft.hpp"

namespace nestflow::c {

struct Reading {
  /// If set, the procedure gets true positions, ends and labels. If not, its positions are `encoded`.
  Places* places = nullptr;
  /// Written statements share the tree's where they can, and have no sources. Some statement is still
  /// unreachable if a written one is. Variables keep their numbers, but have no names.
  bool terse = false;
  /// Whether constant conditions decide branches. They always decide loops.
  bool fold = true;
  /// As `check::Source::spelt_out`. Memory and untracked variables are variables too.
  bool spell_out = false;
  /// Leaves out paths that the rules define but programmers do not reckon with: those that pass all the
  /// cases of an enumeration, mix the two outcomes of a junction whose value is compared with 0, or go
  /// against a condition that the compiler can decide, such as `!"text"`.
  bool sharp = false;
  /// Names further functions that do not return.
  std::function<bool(const clang::FunctionDecl&)> never_returns{};
};

/// It recurses as deeply as the syntax tree is nested, so it runs on the stack that Clang parsed on.
class Translator {
 public:
  explicit Translator(const clang::ASTContext& context, Reading reading = {})
      : context_(context), reading_(std::move(reading)), draft_(!reading_.terse), fold_(reading_.fold) {}

  Procedure translate(const clang::FunctionDecl& function);
  /// For the last function, as in `check::Source`.
  Action second_return() const { return second_return_; }

 private:
  /// Which ways a condition can go.
  struct Outcomes {
    bool holds = true;
    bool fails = true;
  };
  enum class Returns : std::uint8_t { once, never, twice };
  struct Target {
    Label label{};
    bool placed = false;
    bool address_taken = false;
  };
  /// A call of `setjmp`: where later calls go, and where it returns again.
  struct Resumption {
    Label dispatcher;
    Label resume;
  };
  struct Plan;
  using Arms = llvm::function_ref<void(std::uint32_t arm)>;

  // statements.cpp
  void statement(const clang::Stmt* s);
  void statements(std::span<const clang::Stmt* const> written);
  const clang::Stmt* place_labels(const clang::Stmt* s);
  void unlabelled(const clang::Stmt* s);
  void declaration(const clang::Decl* declared);
  Variable declare(const clang::VarDecl& variable);
  void assembly(const clang::GCCAsmStmt& s);
  void loop(const clang::Expr* condition, const clang::Stmt* body, const clang::Expr* step, bool is_for);
  void do_loop(const clang::DoStmt& s);
  void loop_body(const clang::Stmt* body, Statement loop);
  void leave_unless(const clang::Expr* condition, Statement loop);
  Target& target(const void* label);
  void maybe_go_to(std::span<const Label> labels);
  void dispatchers();

  // switches.cpp
  void selection(const clang::SwitchStmt& s);

  // conditions.cpp
  bool strip_negations(const clang::Expr*& e) const;
  bool is_plain(const clang::Stmt* e);
  Outcomes test(const clang::Expr* e);
  Outcomes test_junction(const clang::Expr* e);
  Outcomes outcomes(const clang::Expr* e);
  bool is_one_test(const clang::Expr* condition);
  void branch(const clang::Expr* condition, std::uint32_t arms, Arms translate_arm);
  void plan(const clang::Expr* e, std::uint32_t from, std::uint32_t holds, std::uint32_t fails,
            Plan& planned);
  void junction(const clang::Expr* e);
  void part(const clang::Expr* e);

  // expressions.cpp
  void evaluate(const clang::Stmt* e);
  void evaluate_rare(const clang::Stmt* e);
  void evaluate_sizes(clang::QualType type);
  void read(const clang::DeclRefExpr& name);
  void store(const clang::Expr* place, bool reads, const clang::Expr* value);
  void escape(const clang::DeclRefExpr& name);
  void call(const clang::CallExpr& e);
  Returns returns(const clang::CallExpr& e);
  /// `none` for anything but a variable that may be tracked.
  Variable local(const clang::Expr* e) const;
  Position at(clang::SourceLocation location) const {
    return reading_.places == nullptr ? encoded(location) : reading_.places->start(location);
  }

  // values.cpp
  Expression value_of(const clang::Expr* e) { return reading_.spell_out && e != nullptr ? spell(e) : none; }
  Expression spell(const clang::Expr* e);
  bool spell_terms(const clang::Expr* e, int& allowance);
  Variable memory(const clang::ValueDecl* name);
  Variable memory_at(const clang::Expr* place);
  void change_memory(const clang::Stmt* condition);

  const clang::ASTContext& context_;
  Reading reading_;
  Draft draft_;
  llvm::DenseMap<const clang::Decl*, Returns> callees_;

  llvm::DenseMap<const clang::Decl*, Variable> variables_, memory_;
  llvm::DenseMap<const void*, std::uint32_t> target_numbers_;
  std::vector<Target> targets_;
  std::vector<std::string> labels_;
  llvm::StringMap<unsigned> homonyms_;
  std::deque<std::string> numbered_names_;
  std::vector<const clang::Expr*> static_initializers_;
  std::optional<Label> computed_goto_;
  std::vector<Resumption> resumptions_;
  Action second_return_ = none;
  Statement break_ = none;
  Statement continue_ = none;
  Position last_end_;

  // The junctions that were found not to be plain, so that no chain is searched twice.
  llvm::DenseSet<const clang::Stmt*> not_plain_;
  // The last expression that was too deep to spell. So is the next link of its chain.
  const clang::Expr* too_deep_ = nullptr;
  bool within_plain_ = false;
  // What is being walked is never evaluated.
  bool muted_ = false;
  bool fold_;
  // Counts variables and calls. An expression with none may be a constant.
  std::uint32_t unknowns_ = 0;
};

inline std::span<const clang::Stmt* const> body_of(const clang::CompoundStmt& block) {
  return {block.body_begin(), block.size()};
}

/// The statement under a label or an attribute, or null if `s` is neither.
inline const clang::Stmt* under_label(const clang::Stmt* s) {
  if (const auto* label = llvm::dyn_cast<clang::SwitchCase>(s)) return label->getSubStmt();
  if (const auto* label = llvm::dyn_cast<clang::LabelStmt>(s)) return label->getSubStmt();
  if (const auto* attributed = llvm::dyn_cast<clang::AttributedStmt>(s)) return attributed->getSubStmt();
  return nullptr;
}

/// A condition without what leaves its truth alone: parentheses, widening and `__builtin_expect`.
const clang::Expr* bare(const clang::Expr* e);

}  // namespace nestflow::c
