#include "nestflow/analyses/affine.hpp"

#include <algorithm>
#include <utility>

#include "analyses/affine/actions.hpp"
#include "nestflow/analyses/procedure_summary.hpp"
#include "nestflow/solver/rosen.hpp"

namespace nestflow {
namespace {

// Where nothing arrives the value is the top, and not null: a map cannot say null, and solvers would differ.
bool is_unreached(const Affine::Value& value) { return value.rest() != Equations::bottom(); }
bool has_no_path(const Affine::Map& f) { return f.rest() != detail::MatrixSpan(); }

void add_constant(const detail::AffineActions& actions, const Affine::Value& value, Variable variable,
                  const Range& range, std::vector<Equations>& systems) {
  const Effects& effects = *actions.effects;
  if (range.low() != range.high() || !effects.type(variable).is_integral()) return;
  // Most are known already.
  if (actions.group(variable) != none &&
      value[actions.group(variable)].constant({{{variable, 1}}}) == range.low())
    return;
  systems.emplace_back(Equations::bottom())
      .assign(variable, {.constant = range.low()}, effects.type(variable).bits());
}

std::optional<Equations> solvable(std::span<const Equations> systems) {
  Equations all = systems.size() == 1 ? systems[0] : Equations::all_of(systems);
  if (all == Equations::top()) return std::nullopt;
  return all;
}

std::vector<Equations> systems_of(const Affine::Value& value) {
  std::vector<Equations> systems;
  value.for_each([&](std::uint32_t /*group*/, const Equations& equations) { systems.push_back(equations); });
  return systems;
}

}  // namespace

Affine::Affine(const Effects& effects, const ProcedureSummaries* summaries)
    : actions_(std::make_shared<detail::AffineActions>(effects, summaries)) {
  actions_->read_new_actions();
  actions_->groups = group_variables(*actions_, nullptr);
}

Affine::Affine(const Tree& tree, const Effects& effects, const ProcedureSummaries* summaries)
    : Affine(tree, effects, summaries,
             detail::solve_ranges(
                 tree, Ranges(effects, summaries != nullptr ? summaries->results<RangeDomain>() : nullptr))) {
}

Affine::Affine(const Tree& tree, const Effects& effects, const ProcedureSummaries* summaries,
               Solution<Ranges::Value> ranges)
    : actions_(std::make_shared<detail::AffineActions>(effects, summaries)),
      ranges_(std::make_shared<const Solution<Ranges::Value>>(std::move(ranges))) {
  actions_->read_tree(tree, *ranges_);
  actions_->groups = group_variables(*actions_, &tree);
  actions_->find_loop_exits(tree, *ranges_);
  if (actions_->loop_exits.empty()) return;
  // Any direction makes a projection sound. To keep the other equations, it must lie in the state at the
  // test.
  const Solution<Value> first_pass = actions_->solve_on_values(tree, boundary());
  for (detail::AffineActions::LoopExit& exit : actions_->loop_exits) {
    if (const Value* const before = first_pass.at(exit.test)) {
      exit.projection =
          detail::MatrixSpan::projection(exit.zero, (*before)[actions_->group(exit.zero.terms[0].first)]);
    }
  }
}

std::optional<Equations> Affine::equations(const Value& value) const {
  if (is_unreached(value)) return std::nullopt;
  return solvable(systems_of(value));
}

std::optional<Equations> Affine::equations(Point point, const Value* value) const {
  if (value == nullptr || is_unreached(*value) || (ranges_ && ranges_->at(point) == nullptr))
    return std::nullopt;
  std::vector<Equations> systems = systems_of(*value);
  if (ranges_) {
    ranges_->at(point)->for_each([&](Variable variable, const Range& range) {
      add_constant(*actions_, *value, variable, range, systems);
    });
  }
  return solvable(systems);
}

std::optional<Equations> Affine::equations(Point point, const Value* value,
                                           std::span<const Variable> about) const {
  if (value == nullptr || is_unreached(*value) || (ranges_ && ranges_->at(point) == nullptr))
    return std::nullopt;
  std::vector<Equations> systems;
  std::vector<Variable> linked(about.begin(), about.end());
  for (const Variable variable : about) {
    if (actions_->group(variable) == none) continue;
    systems.push_back((*value)[actions_->group(variable)]);
    for (const Variable other : systems.back().variables()) linked.push_back(other);
  }
  for (const Variable variable : linked) {
    if (ranges_) add_constant(*actions_, *value, variable, (*ranges_->at(point))[variable], systems);
  }
  return solvable(systems);
}

const Solution<Ranges::Value>* Affine::ranges() const { return ranges_.get(); }

std::size_t Affine::known_actions() const { return actions_->meanings.size(); }

bool Affine::catch_up() {
  if (ranges_)
    detail::fail("an Affine that was made for one tree cannot follow edits: make it from the effects alone");
  const bool reused = actions_->reuses != actions_->effects->reuses();
  if (known_actions() == actions_->effects->actions() && !reused) return false;
  if (actions_.use_count() > 1) actions_ = std::make_shared<detail::AffineActions>(*actions_);
  detail::AffineActions& actions = *actions_;
  if (reused) {
    actions.reuses = actions.effects->reuses();
    actions.meanings.clear();
    actions.assignments.clear();
  }
  actions.read_new_actions();

  const std::vector<std::uint32_t> before = std::exchange(actions.groups, group_variables(actions, nullptr));
  return before != actions.groups;
}

void Affine::transfer(Action action, Value& value) const {
  if (actions_->meanings[action].stops) {
    value = Value::top();
  } else {
    actions_->transfer(action, value);
  }
}

bool Affine::assume(Action test, std::uint32_t arm, Value& value) const {
  const detail::AffineActions::Meaning& meaning = actions_->meanings[test];
  if (meaning.dead_arm == arm || meaning.loop_exit != none) apply(map(test, arm), value);
  return true;
}

Affine::Map Affine::map(Action action) const {
  if (actions_->meanings[action].stops) return Map::top();
  Map f = identity();
  const detail::AffineActions::Assignment* const assigned = actions_->assignment(action);
  actions_->effects->for_each_changed((*actions_->effects)[action], [&](Variable variable) {
    const std::uint32_t group = actions_->group(variable);
    if (group == none) return;
    const detail::MatrixSpan change =
        assigned != nullptr && variable == assigned->target
            ? detail::MatrixSpan::assignment(variable, assigned->form, assigned->width)
            : detail::MatrixSpan::unknown(variable);
    f.set(group, change.after(f[group]));
  });
  return f;
}

Affine::Map Affine::map(Action test, std::uint32_t arm) const {
  if (actions_->meanings[test].dead_arm == arm) return Map::top();
  Map f = identity();
  const detail::AffineActions::LoopExit* const exit = actions_->loop_exit(test, arm);
  if (exit != nullptr && exit->projection)
    f.set(actions_->group(exit->zero.terms[0].first), *exit->projection);
  return f;
}

Affine::Map Affine::compose(const Map& g, const Map& f) {
  if (has_no_path(g) || has_no_path(f)) return Map::top();
  Map path = f;
  g.for_each([&](std::uint32_t group, const detail::MatrixSpan& second) {
    path.set(group, second.after(f[group]));
  });
  return path;
}

void Affine::apply(const Map& f, Value& value) {
  if (has_no_path(f)) value = Value::top();
  if (is_unreached(value)) return;
  f.for_each([&](std::uint32_t group, const detail::MatrixSpan& matrices) {
    Equations equations = value[group];
    matrices.apply(equations);
    value.set(group, equations);
  });
}

AffineSolution::AffineSolution(const Tree& tree, Affine analysis)
    : analysis_(std::move(analysis)), values_(solve(tree, analysis_)) {}

}  // namespace nestflow
