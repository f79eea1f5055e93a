#include "analyses/affine/actions.hpp"

#include <algorithm>
#include <utility>

#include "analyses/affine/coordinates.hpp"
#include "nestflow/analyses/procedure_summary.hpp"
#include "nestflow/solver/rosen.hpp"

namespace nestflow::detail {
namespace {

class AffineOnValues {
 public:
  using Value = Affine::Value;
  static constexpr Direction direction = Direction::forward;

  AffineOnValues(const AffineActions& actions, Value start) : actions_(actions), start_(std::move(start)) {}

  Value boundary() const { return start_; }
  bool transfer(Action action, Value& value) const {
    actions_.transfer(action, value);
    return !actions_.meanings[action].stops;
  }
  bool assume(Action test, std::uint32_t arm, Value& value) const {
    if (actions_.meanings[test].dead_arm == arm) return false;
    const AffineActions::LoopExit* const exit = actions_.loop_exit(test, arm);
    if (exit == nullptr) return true;
    const std::uint32_t group = actions_.group(exit->zero.terms[0].first);
    Equations equations = value[group];
    if (!equations.assume(exit->zero)) return false;
    value.set(group, equations);
    return true;
  }

 private:
  const AffineActions& actions_;
  Value start_;
};

Ranges ranges_with(const Effects& effects, const ProcedureSummaries* summaries) {
  return Ranges(effects, summaries != nullptr ? summaries->results<RangeDomain>() : nullptr);
}

bool is_plain_condition(const Effect& effect) {
  return effect.role == Role::condition && effect.value != none && effect.target == none &&
         effect.first_access == effect.end_access;
}

// A test that has changed nothing, and can go only one way.
std::uint32_t dead_arm_of(const Effect& effect, const Ranges& ranges, const Ranges::Value& state) {
  if (!is_plain_condition(effect)) return none;
  const Truth truth = RangeDomain::truth(ranges.evaluate(effect.value, state));
  if (truth.can_hold == truth.can_fail) return none;
  return truth.can_hold ? 1 : 0;
}

}  // namespace

bool AffineActions::Assignment::steps() const {
  return std::ranges::any_of(form.terms, [&](const auto& term) { return term.first == target; });
}

void AffineActions::read_new_actions() {
  for (auto action = static_cast<Action>(meanings.size()); action < effects->actions(); ++action) {
    Meaning& meaning = meanings.emplace_back(Meaning{.seen = true});
    if (std::optional<Linearized> form = assigned_form(*effects, (*effects)[action], summaries, nullptr)) {
      meaning.assignment = static_cast<std::uint32_t>(assignments.size());
      assignments.push_back({std::move(*form), action, (*effects)[action].target});
    }
  }
}

void AffineActions::read_tree(const Tree& tree, const RangeSolution& ranges) {
  meanings.resize(effects->actions());
  for_each_site(tree, [&](const ActionSite& site) {
    if (site.action >= meanings.size()) fail("the tree has an action that the effects lack");
    meanings[site.action].repeats = std::exchange(meanings[site.action].seen, true);
  });

  const Ranges analysis = ranges_with(*effects, summaries);
  const Ranges::Value unknown = Ranges::boundary();
  std::vector<Statement> loops;  // those that are open
  for_each_site(tree, [&](const ActionSite& site) {
    while (!loops.empty() && tree.end(loops.back()) <= site.statement) loops.pop_back();
    if (site.repeated && (loops.empty() || loops.back() != site.statement)) loops.push_back(site.statement);
    const Effect& effect = (*effects)[site.action];
    Meaning& meaning = meanings[site.action];
    const bool alone = !meaning.repeats;
    const Ranges::Value* const before = alone ? site.value(ranges, unknown) : &unknown;
    const Ranges::Value* const after =
        alone && tree.kind(site.statement) == Kind::simple ? ranges.out(site.statement) : &unknown;
    meaning.stops = before == nullptr || after == nullptr;
    if (meaning.stops || meaning.assignment != none) return;
    meaning.dead_arm = dead_arm_of(effect, analysis, *before);
    if (effect.target == none) return;

    std::optional<Linearized> form = assigned_form(*effects, effect, summaries, before);
    if (const Range& range = (*after)[effect.target]; !form && range.low() == range.high()) {
      form = {{.constant = range.low()}, effects->type(effect.target).bits()};
    }
    if (!form) return;
    meaning.assignment = static_cast<std::uint32_t>(assignments.size());
    assignments.push_back(
        {std::move(*form), site.action, effect.target, loops.empty() ? none : loops.back()});
  });
}

// Only a counter of the loop can pass its final value on to other variables.
void AffineActions::find_loop_exits(const Tree& tree, const RangeSolution& ranges) {
  const Ranges analysis = ranges_with(*effects, summaries);
  for (const Assignment& counter : assignments) {
    if (counter.loop == none || counter.width != 64 || !counter.steps()) continue;
    const Action test = tree.test(counter.loop);
    if (test == none || tree.kind(counter.loop) == Kind::endless_loop || meanings[test].loop_exit != none)
      continue;
    const Effect& effect = (*effects)[test];
    const Point point{counter.loop, tree.has_test_point(counter.loop) ? Side::test : Side::in};
    const auto reads_counter = [&](const Term& term) {
      return term.op == Op::variable && term.value == counter.target;
    };
    if (meanings[test].repeats || !is_plain_condition(effect) || ranges.at(point) == nullptr ||
        std::ranges::none_of(effects->terms(effect), reads_counter)) {
      continue;
    }

    LoopExit exit{.arm = tree.kind(counter.loop) == Kind::until_loop ? 0U : 1U, .test = point};
    Ranges::Value state = *ranges.at(point);
    if (!analysis.assume(test, exit.arm, state)) continue;
    if (const Range last = state[counter.target]; last.low() == last.high()) {
      exit.zero = {{{counter.target, -1}}, last.low()};
    } else if (effects->terms()[effect.value].op == (exit.arm == 0 ? Op::equal : Op::unequal)) {
      const auto left = linearize(*effects, effects->left(effect.value), summaries, ranges.at(point));
      const auto right = linearize(*effects, Effects::right(effect.value), summaries, ranges.at(point));
      if (!left || !right || left->width != 64 || right->width != 64) continue;
      SparseVector difference = to_vector(left->form);
      add_multiple(difference, ~std::uint64_t{0}, to_vector(right->form));
      exit.zero = to_form(difference);
    }
    if (exit.zero.terms.empty() || !within(group(counter.target), exit.zero)) continue;
    meanings[test].loop_exit = static_cast<std::uint32_t>(loop_exits.size());
    loop_exits.push_back(std::move(exit));
  }
}

bool AffineActions::within(std::uint32_t one_group, const AffineForm& form) const {
  return one_group != none &&
         std::ranges::all_of(form.terms, [&](const auto& term) { return group(term.first) == one_group; });
}

const AffineActions::Assignment* AffineActions::assignment(Action action) const {
  if (meanings[action].assignment == none) return nullptr;
  const Assignment& found = assignments[meanings[action].assignment];
  return within(group(found.target), found.form) ? &found : nullptr;
}

const AffineActions::LoopExit* AffineActions::loop_exit(Action test, std::uint32_t arm) const {
  const std::uint32_t k = meanings[test].loop_exit;
  return k != none && loop_exits[k].arm == arm ? &loop_exits[k] : nullptr;
}

void AffineActions::transfer(Action action, Affine::Value& value) const {
  const Assignment* const assigned = assignment(action);
  effects->for_each_changed((*effects)[action], [&](Variable variable) {
    if (group(variable) == none) return;
    Equations equations = value[group(variable)];
    if (assigned != nullptr && variable == assigned->target) {
      equations.assign(variable, assigned->form, assigned->width);
    } else {
      equations.forget(variable);
    }
    value.set(group(variable), equations);
  });
}

Solution<Affine::Value> AffineActions::solve_on_values(const Tree& tree, Affine::Value start) const {
  return solve(tree, AffineOnValues(*this, std::move(start)));
}

}  // namespace nestflow::detail
