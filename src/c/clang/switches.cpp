// An ordinary `switch` has its labels directly in its body. It is a control operator whose parts are the runs
// of statements from one label to the next. Any other is a choice of gotos.
#include <llvm/Support/SaveAndRestore.h>

#include <algorithm>

#include "c/clang/translator.hpp"

namespace nestflow::c {
namespace {

// A place that control can be sent to, with the labels that stand there.
struct Arm {
  llvm::SmallVector<const clang::SwitchCase*, 2> labels;
  // Its first statement in the body of an ordinary switch.
  std::size_t first = 0;
};

// False if some label is nested more deeply; each label is then an arm.
bool find_arms(const clang::SwitchStmt& s, std::span<const clang::Stmt* const> body,
               llvm::SmallVectorImpl<Arm>& arms) {
  std::size_t missing = 0;
  for (const auto* label = s.getSwitchCaseList(); label != nullptr; label = label->getNextSwitchCase())
    ++missing;
  for (std::size_t k = 0; k < body.size(); ++k) {
    Arm arm{{}, k};
    for (const clang::Stmt* inner = body[k]; inner != nullptr; inner = under_label(inner)) {
      if (const auto* label = llvm::dyn_cast<clang::SwitchCase>(inner)) arm.labels.push_back(label);
    }
    missing -= arm.labels.size();
    if (k == 0 || !arm.labels.empty()) arms.push_back(std::move(arm));
  }
  if (missing == 0) return true;
  arms.clear();
  for (const auto* label = s.getSwitchCaseList(); label != nullptr; label = label->getNextSwitchCase()) {
    arms.push_back({{label}});
  }
  std::ranges::reverse(arms);
  return false;
}

// Calls `visit(arm, low, high)` for each `case`.
void each_case(const clang::ASTContext& context, std::span<const Arm> arms, const auto& visit) {
  for (std::uint32_t arm = 0; arm < arms.size(); ++arm) {
    for (const clang::SwitchCase* label : arms[arm].labels) {
      const auto* value = llvm::dyn_cast<clang::CaseStmt>(label);
      if (value == nullptr) continue;
      const llvm::APSInt low = value->getLHS()->EvaluateKnownConstInt(context);
      visit(arm, low, value->caseStmtIsGNURange() ? value->getRHS()->EvaluateKnownConstInt(context) : low);
    }
  }
}

// Whether the cases name each enumerator, or each value that a mask leaves.
bool covers_all(const clang::SwitchStmt& s, const clang::ASTContext& context, std::span<const Case> cases) {
  if (s.isAllEnumCasesCovered()) return true;
  const auto* masked = llvm::dyn_cast<clang::BinaryOperator>(bare(s.getCond()));
  if (masked == nullptr || masked->getOpcode() != clang::BO_And) return false;
  const auto mask = masked->getRHS()->getIntegerConstantExpr(context);
  if (!mask || mask->isNegative() || mask->getActiveBits() > 32) return false;
  const auto bits = static_cast<std::int64_t>(mask->getZExtValue());
  return std::ranges::count_if(cases, [&](const Case& c) { return (c.value & ~bits) == 0; }) ==
         std::int64_t{1} << mask->popcount();
}

}  // namespace

void Translator::selection(const clang::SwitchStmt& s) {
  llvm::SmallVector<Arm, 8> arms;
  const clang::Stmt* const whole = s.getBody();
  const auto* block = llvm::dyn_cast<clang::CompoundStmt>(whole);
  const auto body = block != nullptr ? body_of(*block) : std::span(&whole, 1);
  const bool ordinary = find_arms(s, body, arms);
  const auto rest = static_cast<std::uint32_t>(arms.size());

  const std::uint32_t unknowns = unknowns_;
  evaluate(s.getCond());
  const auto constant =
      fold_ && unknowns_ == unknowns ? s.getCond()->getIntegerConstantExpr(context_) : std::nullopt;
  std::uint32_t only = constant ? rest : none;
  std::vector<Case> cases;
  if (constant || reading_.spell_out) {
    each_case(context_, arms, [&](std::uint32_t arm, const llvm::APSInt& low, const llvm::APSInt& high) {
      if (constant && llvm::APSInt::compareValues(low, *constant) <= 0 &&
          llvm::APSInt::compareValues(*constant, high) <= 0) {
        only = arm;
      }
      cases.push_back({low.extOrTrunc(64).getSExtValue(), arm});
      if (high != low) cases.push_back({high.extOrTrunc(64).getSExtValue(), arm});
    });
  }
  const Action selecting = draft_.take_test(Role::selection, value_of(s.getCond()), cases);

  // The point before part k is k + 2.
  const auto before = [&](std::uint32_t arm) { return arm == rest ? Operator::leaving : arm + 2; };
  llvm::SmallVector<ExpectedArc, 16> arcs;
  std::uint32_t fallback = rest;
  const auto send = [&](std::uint32_t arm, std::uint32_t to) {
    if (only == none || only == arm) arcs.push_back({Operator::entering, before(to), none, 0, arm});
  };
  for (std::uint32_t arm = 0; arm < rest; ++arm) {
    if (llvm::any_of(arms[arm].labels, llvm::IsaPred<clang::CaseStmt>)) send(arm, arm);
    if (llvm::any_of(arms[arm].labels, llvm::IsaPred<clang::DefaultStmt>)) fallback = arm;
  }
  if (fallback != rest || !reading_.sharp || arcs.empty() || !covers_all(s, context_, cases)) {
    send(rest, fallback);
  }

  if (ordinary) {
    for (std::uint32_t arm = 0; arm < rest; ++arm)
      arcs.push_back({before(arm), before(arm + 1), none, none, 0, arm});
    const llvm::SaveAndRestore breaks(break_,
                                      draft_.begin_custom(selecting, "switch", arcs, {&selecting, 1}));
    const std::uint32_t depth = draft_.depth();
    for (std::uint32_t arm = 0; arm < rest; ++arm) {
      draft_.begin_sequence();
      const std::size_t end = arm + 1 < rest ? arms[arm + 1].first : body.size();
      statements(body.subspan(arms[arm].first, end - arms[arm].first));
      draft_.close_to(depth);
    }
    return;
  }

  // Each arc holds a jump, and the body is a last part that only those reach.
  const llvm::SmallVector<ExpectedArc, 16> sent = arcs;
  const auto jumps = static_cast<std::uint32_t>(sent.size());
  for (std::uint32_t k = 0; k < jumps; ++k) {
    arcs[k].to = Operator::leaving;
    arcs[k].part = k;
  }
  arcs.push_back({2, Operator::leaving, none, none, 0, jumps});
  const llvm::SaveAndRestore breaks(break_, draft_.begin_custom(selecting, "switch", arcs, {&selecting, 1}));
  for (const ExpectedArc& arc : sent) {
    arc.to == Operator::leaving ? draft_.nothing() : draft_.go_to(target(arms[arc.to - 2].labels[0]).label);
  }
  statement(s.getBody());
}

}  // namespace nestflow::c
