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

}  // namespace

void Translator::selection(const clang::SwitchStmt& s) {
  llvm::SmallVector<Arm, 8> arms;
  const clang::Stmt* const whole = s.getBody();
  const auto* block = llvm::dyn_cast<clang::CompoundStmt>(whole);
  const auto body = block != nullptr ? std::span(block->body_begin(), block->size()) : std::span(&whole, 1);
  const bool ordinary = find_arms(s, body, arms);
  const auto rest = static_cast<std::uint32_t>(arms.size());

  const Operand selector = value(s.getCond());
  const auto fixed = s.getCond()->getIntegerConstantExpr(context_);
  std::uint32_t only = fixed ? rest : none;
  std::vector<Case> cases;
  each_case(context_, arms, [&](std::uint32_t arm, const llvm::APSInt& low, const llvm::APSInt& high) {
    if (llvm::APSInt::compareValues(low, high) > 0) return;
    if (fixed && llvm::APSInt::compareValues(low, *fixed) <= 0 &&
        llvm::APSInt::compareValues(*fixed, high) <= 0)
      only = arm;
    const std::uint64_t first = low.extOrTrunc(64).getZExtValue();
    cases.push_back({static_cast<std::int64_t>(first), arm, high.extOrTrunc(64).getZExtValue() - first});
  });
  Effect effect = build_.selection(selector, cases);
  effect.target_position = at(s.getCond()->IgnoreParens()->getBeginLoc());
  out_.perform(effect);
  const Action selecting = out_.take();

  // The point before part k is k + 2.
  const auto before = [&](std::uint32_t arm) { return arm == rest ? Operator::leaving : arm + 2; };
  llvm::SmallVector<ExpectedArc, 16> arcs, folded;
  std::uint32_t fallback = rest;
  const auto send = [&](std::uint32_t arm, std::uint32_t to) {
    (only == none || only == arm ? arcs : folded).push_back({Operator::entering, before(to), none, 0, arm});
  };
  for (std::uint32_t arm = 0; arm < rest; ++arm) {
    if (llvm::any_of(arms[arm].labels, llvm::IsaPred<clang::CaseStmt>)) send(arm, arm);
    if (llvm::any_of(arms[arm].labels, llvm::IsaPred<clang::DefaultStmt>)) fallback = arm;
  }
  if (fallback == rest && !arcs.empty() && s.isAllEnumCasesCovered()) {
    out_.procedure().idioms.complete_selections.push_back(selecting);
  }
  if (const auto values = fallback == rest ? enumerated_values(s.getCond()) : std::nullopt)
    out_.procedure().idioms.enumerated.emplace_back(effect.value, *values);
  send(rest, fallback);

  if (ordinary) {
    for (std::uint32_t arm = 0; arm < rest; ++arm)
      arcs.push_back({before(arm), before(arm + 1), none, none, 0, arm});
    const llvm::SaveAndRestore breaks(break_,
                                      out_.begin_custom(selecting, "switch", arcs, folded, {&selecting, 1}));
    const std::uint32_t depth = out_.depth();
    for (std::uint32_t arm = 0; arm < rest; ++arm) {
      out_.begin_sequence();
      const std::size_t end = arm + 1 < rest ? arms[arm + 1].first : body.size();
      for (const clang::Stmt* inner : body.subspan(arms[arm].first, end - arms[arm].first)) statement(inner);
      out_.close_to(depth);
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
  const llvm::SaveAndRestore breaks(break_,
                                    out_.begin_custom(selecting, "switch", arcs, {}, {&selecting, 1}));
  for (const ExpectedArc& arc : sent) {
    arc.to == Operator::leaving ? out_.simple() : out_.go_to(target(arms[arc.to - 2].labels[0]).label);
  }
  statement(s.getBody());
}

}  // namespace nestflow::c
