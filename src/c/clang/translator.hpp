// From Clang's syntax tree of a function to a statement tree and its effects, in one pass.
#pragma once

#include <clang/AST/ASTContext.h>
#include <clang/AST/Expr.h>
#include <clang/AST/Stmt.h>
#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/STLFunctionalExtras.h>
#include <llvm/ADT/StringMap.h>

#include <optional>
#include <vector>

#include "c/clang/idioms.hpp"
#include "c/clang/parse.hpp"
#include "c/clang/places.hpp"
#include "c/clang/symbols.hpp"
#include "c/procedure_builder.hpp"
#include "nestflow/ir/builder.hpp"

namespace nestflow::c {

/// The side effects of an expression become actions as they are met, and what remains of it is an `Operand`
/// for a later action. Where C leaves the order of operands open, that is the order taken.
///
/// It recurses as deeply as the syntax tree is nested, so it runs on the stack that Clang parsed on.
class Translator {
 public:
  /// The program gets the names that the functions mention.
  Translator(const Unit& unit, Program& program)
      : unit_(unit), context_(unit.context), symbols_(program), build_(out_.effects()) {}

  Procedure translate(const clang::FunctionDecl& function);

 private:
  /// What evaluating an expression takes.
  enum class Weight : std::uint8_t {
    reads,   ///< one action, which changes nothing
    calls,   ///< one action, whose calls are all surely made
    actions  ///< more than that
  };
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
  /// What an lvalue designates: a variable as a whole, or else a `load`.
  struct Place {
    Variable variable = none;
    Operand load{};
    Type type{};
    clang::SourceLocation location{};
    bool is_volatile = false;
  };
  struct Plan;
  using Arms = llvm::function_ref<void(std::uint32_t arm)>;

  // statements.cpp
  void statement(const clang::Stmt* s, std::optional<Operand> result = {});
  const clang::Stmt* place_labels(const clang::Stmt* s);
  void unlabelled(const clang::Stmt* s);
  void assembly(const clang::GCCAsmStmt& s);
  void loop(const clang::Expr* condition, const clang::Stmt* body, const clang::Expr* step, bool is_for);
  void do_loop(const clang::DoStmt& s);
  void loop_body(const clang::Stmt* body, Statement loop);
  void leave_unless(const clang::Expr* condition, Statement loop);
  Target& target(const void* label);
  void maybe_go_to(std::span<const Label> labels);
  void note_label_addresses(const clang::Stmt* initializer);
  void dispatchers();

  // switches.cpp
  void selection(const clang::SwitchStmt& s);

  // conditions.cpp
  Weight weigh(const clang::Stmt* e);
  std::optional<bool> constant_truth(const clang::Expr* e) const;
  bool is_one_test(const clang::Expr* condition);
  Effect test(const clang::Expr* condition);
  void note_enumerated(const clang::Expr* tested, Expression top);
  void branch(const clang::Expr* condition, std::uint32_t arms, Arms translate_arm, bool of_loop = false);
  void plan(const clang::Expr* e, std::uint32_t from, std::uint32_t holds, std::uint32_t fails,
            Plan& planned);
  void part(llvm::function_ref<void()> translate_part);
  Operand junction(const clang::Expr* e);
  bool discard_junction(const clang::Expr* e);

  // expressions.cpp
  Operand value(const clang::Expr* e);
  Operand rare_value(const clang::Expr* e);
  void discard(const clang::Expr* e);
  void discard(Operand x);
  Operand cast(const clang::CastExpr& e);
  Operand unary(const clang::UnaryOperator& e);
  Operand binary(clang::BinaryOperatorKind kind, Operand x, Operand y, const clang::BinaryOperator& e);
  Operand assignment(const clang::BinaryOperator& e);
  Operand step(const clang::UnaryOperator& e);
  Operand call(const clang::CallExpr& e, bool is_used = true);
  Operand block_value(const clang::StmtExpr& e);
  void evaluate_sizes(clang::QualType type);

  // operands.cpp
  Type type_of(clang::QualType type) const;
  Operand constant(const llvm::APInt& bits, Type type);
  Operand real(double number, Type type);
  Operand converted(Operand x, Type type, bool hidden = true);
  Operand computed(Op op, Type type, Operand x, Operand y, bool hidden = false);
  Operand element(Operand pointer, Operand index, std::int64_t length = 0, Position position = {});
  Operand unknown(Type type, llvm::ArrayRef<Operand> operands = {});
  Operand unknown_call(Type type, llvm::ArrayRef<Operand> arguments, clang::SourceLocation location);
  Operand temporary(Type type) {
    return build_.make({.value = temporaries_++, .op = Op::temporary, .type = type});
  }
  bool can_repeat(Operand x) const;

  // variables.cpp
  void declaration(const clang::Decl* declared);
  Variable declare(const clang::VarDecl& variable, std::uint32_t parameter = none);
  void declare_fields(const std::string& name, clang::QualType type, std::uint64_t offset);
  Variable restate_constants(Variable v, clang::QualType type, const clang::Expr* initializer,
                             Position position);
  std::uint64_t size_of(clang::QualType type) const;
  Type field_type(const clang::FieldDecl& field) const;
  Operand address(const clang::Expr* e);
  Operand address(const clang::ValueDecl& declared, clang::SourceLocation location);
  Place place(const clang::Expr* e);
  Place place_at(Operand where, clang::QualType type, const clang::FieldDecl* field,
                 clang::SourceLocation location);
  Operand read(const Place& from);
  Operand write(const Place& to, Operand x);

  Position at(clang::SourceLocation location) const { return unit_.places.position(location); }

  const Unit& unit_;
  const clang::ASTContext& context_;
  Symbols symbols_;
  ProcedureBuilder out_;
  ExpressionBuilder build_;

  std::optional<IdiomFinder> idioms_;
  llvm::DenseMap<const clang::Decl*, Variable> variables_;
  llvm::StringMap<unsigned> homonyms_;
  std::int64_t temporaries_ = 0;
  llvm::DenseMap<const void*, std::uint32_t> target_numbers_;
  std::vector<Target> targets_;
  std::vector<const clang::Expr*> static_initializers_;
  std::optional<Label> computed_goto_;
  std::vector<Resumption> resumptions_;
  Statement break_ = none;
  Statement continue_ = none;
  Position last_end_;
  // The junctions that take several actions, so that no chain is weighed twice.
  llvm::DenseSet<const clang::Stmt*> heavy_;
  // What is being translated lies inside a junction that is one action.
  bool within_action_ = false;
};

/// Every function of the unit, each translated once.
Program translate(const Unit& unit);

/// The statement under a label or an attribute, or null if `s` is neither.
inline const clang::Stmt* under_label(const clang::Stmt* s) {
  if (const auto* label = llvm::dyn_cast<clang::SwitchCase>(s)) return label->getSubStmt();
  if (const auto* label = llvm::dyn_cast<clang::LabelStmt>(s)) return label->getSubStmt();
  if (const auto* attributed = llvm::dyn_cast<clang::AttributedStmt>(s)) return attributed->getSubStmt();
  return nullptr;
}

/// The first argument of `__builtin_expect` and its kin, which is its value. Null for any other call.
const clang::Expr* expected_value(const clang::CallExpr& call);

}  // namespace nestflow::c
