#include "analyses/procedures/side_effects.hpp"

#include <optional>
#include <string_view>

#include "nestflow/analyses/termination.hpp"

namespace nestflow {

bool SideEffects::meet(const SideEffects& other) {
  const SideEffects before = *this;
  can_fail |= other.can_fail;
  surely_ends &= other.surely_ends;
  reads_memory |= other.reads_memory;
  writes_memory |= other.writes_memory;
  reads_input |= other.reads_input;
  writes_output |= other.writes_output;
  return *this != before;
}

namespace detail {
namespace {

class EffectFinder {
 public:
  EffectFinder(const Program& program, const Procedure& procedure, const ProcedureSummaries& summaries)
      : procedure_(procedure),
        effects_(procedure.effects),
        summaries_(summaries),
        channels_(!program.channels.empty()) {}

  OwnEffects found;

  void visit(const ActionSite& site, const Ranges::Value& state) {
    const Effect& effect = effects_[site.action];
    SideEffects& own = found.effects;
    if (effect.target != none && effect.value == none) own.reads_input = own.can_fail = true;
    const bool writes = is_write(site, effect);
    own.writes_output |= writes;
    if (writes || effect.role != Role::plain) needs_integer(effect.value, state);

    // A store's cell stands before its value.
    const Expression stored =
        effect.value == none ? none : effect.value - effects_.terms()[effect.value].size;
    ranges_.clear();
    for (Expression top = effect.first_term; top < effect.end_term; ++top) {
      const Op op = effects_.terms()[top].op;
      if (op == Op::cell) (top == stored ? own.writes_memory : own.reads_memory) = true;
      if (op == Op::divide || op == Op::remainder) {
        own.can_fail = own.can_fail || range(effect, Effects::right(top), state).contains(0);
      }
      if (op == Op::call) {
        call(top);
      } else if (channels_ && op != Op::equal && op != Op::unequal) {
        for_each_operand(effects_, top, [&](Expression operand) { needs_integer(operand, state); });
      }
    }
  }

 private:
  // `write f(x)` and the statement `f(x)` have the same effect, so only the source tells them apart.
  bool is_write(const ActionSite& site, const Effect& effect) const {
    if (procedure_.tree.kind(site.statement) != Kind::simple || effect.target != none ||
        effect.value == none) {
      return false;
    }
    const std::string_view kind =
        site.statement < procedure_.statements.size() ? procedure_.statements[site.statement].kind : "";
    return kind != "call" && kind != "store";
  }

  Range range(const Effect& effect, Expression top, const Ranges::Value& state) {
    if (ranges_.empty()) {
      Evaluator<RangeDomain>(summaries_.results<RangeDomain>()).fill(effects_.terms(effect), state, ranges_);
    }
    return ranges_[top - effect.first_term];
  }

  void needs_integer(Expression top, const Ranges::Value& state) {
    if (!channels_ || top == none) return;
    const Term& term = effects_.terms()[top];
    const bool unknown =
        term.op == Op::variable && state[static_cast<Variable>(term.value)] == Range::bottom();
    if (unknown || term.op == Op::channel || term.op == Op::cell || term.op == Op::call)
      found.effects.can_fail = true;
  }

  void call(Expression top) {
    if (summaries_.of_call(effects_, top) == nullptr) {
      found.effects = SideEffects::bottom();
    } else {
      found.callees.push_back(summaries_.graph().callee(effects_.terms()[top]));
    }
  }

  const Procedure& procedure_;
  const Effects& effects_;
  const ProcedureSummaries& summaries_;
  bool channels_;
  Evaluator<RangeDomain>::Values ranges_;  // of the action's terms, once they are needed
};

}  // namespace

OwnEffects own_effects(const Program& program, const Procedure& procedure,
                       const ProcedureSummaries& summaries, const Ranges& ranges,
                       const RangeSolution& solution) {
  const Tree& tree = procedure.tree;
  EffectFinder finder(program, procedure, summaries);
  const Ranges::Value unknown = Ranges::boundary();
  for_each_site(tree, [&](const ActionSite& site) {
    if (const Ranges::Value* const state = site.value(solution, unknown)) finder.visit(site, *state);
  });

  bool& ends = finder.found.effects.surely_ends;
  std::vector<bool> finite;
  for (Statement s = 0; s < tree.size() && ends; ++s) {
    if (is_loop(tree.kind(s))) {
      if (finite.empty()) finite = finite_loops(tree, procedure.effects, ranges, solution);
      ends = finite[s];
    } else if (tree.kind(s) == Kind::jump) {
      ends = solution.in(s) == nullptr || tree.target(s).side == Side::out || tree.target(s).statement > s;
    } else if (const Operator* const custom = tree.custom_operator(s)) {
      ends = custom->has_expected_cover();
    }
  }
  return std::move(finder.found);
}

}  // namespace detail
}  // namespace nestflow
