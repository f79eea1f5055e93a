// A variable that moves one way and never wraps is a ranking function, whatever the loop's test says.
#include "nestflow/analyses/termination.hpp"

#include <algorithm>
#include <utility>

#include "analyses/action_sites.hpp"

namespace nestflow {
namespace {

// What an assignment may do to its variable.
struct Movement {
  bool may_rise = true;
  bool may_fall = true;
  bool may_stay = true;
};

Movement movement(const Effects& effects, const Effect& effect, const Ranges& ranges,
                  const Ranges::Value& state) {
  if (effect.value == none || effect.role == Role::receive || effect.first_access != effect.end_access)
    return {};
  const Term& top = effects.terms()[effect.value];
  if ((top.op != Op::add && top.op != Op::subtract && top.op != Op::divide) || top.type != Type{}) return {};
  const auto is_target = [&](Expression operand) {
    return effects.terms()[operand].op == Op::variable && effects.terms()[operand].value == effect.target;
  };
  Expression own = effects.left(effect.value);
  Expression other = Effects::right(effect.value);
  if (top.op == Op::add && !is_target(own)) std::swap(own, other);
  if (!is_target(own)) return {};

  const Range x = ranges.evaluate(own, state);
  const Range by = ranges.evaluate(other, state);
  if (top.op == Op::divide) {
    return x.low() >= 0 && by.low() >= 1 ? Movement{false, true, x.low() == 0 || by.low() == 1} : Movement{};
  }
  std::int64_t bound = 0;
  if (top.op == Op::add) {
    if (__builtin_add_overflow(x.low(), by.low(), &bound) ||
        __builtin_add_overflow(x.high(), by.high(), &bound)) {
      return {};
    }
    return {by.high() > 0, by.low() < 0, by.contains(0)};
  }
  if (__builtin_sub_overflow(x.low(), by.high(), &bound) ||
      __builtin_sub_overflow(x.high(), by.low(), &bound)) {
    return {};
  }
  return {by.low() < 0, by.high() > 0, by.contains(0)};
}

// Where each variable is changed in some way. The step of a `for` counts as part of its body.
class Changes {
 public:
  void add(Variable variable, Statement place) { places_.emplace_back(variable, place); }
  void seal() { std::ranges::sort(places_); }
  bool inside(const Tree& tree, Statement loop, Variable variable) const {
    const auto next = std::ranges::upper_bound(places_, std::pair(variable, loop));
    return next != places_.end() && next->first == variable && next->second < tree.end(loop);
  }

 private:
  std::vector<std::pair<Variable, Statement>> places_;
};

// For each loop, whether a jump could take a round past a part of its body.
std::vector<bool> bodies_with_shortcuts(const Tree& tree) {
  std::vector<bool> labelled(tree.size());  // it is, or holds, the target of a goto
  std::vector<bool> shortcuts(tree.size());
  for (Statement s = 0; s < tree.size(); ++s) {
    const Point target = tree.kind(s) == Kind::jump ? tree.target(s) : Point{none};
    if (target.statement == none || target.statement == 0) continue;
    if (target.side == Side::in) labelled[target.statement] = true;
    if (target.side == Side::out) shortcuts[tree.parent(target.statement)] = true;
  }
  for (Statement s = tree.size() - 1; s > 0; --s) {
    if (labelled[s]) labelled[tree.parent(s)] = shortcuts[tree.parent(s)] = true;
  }
  return shortcuts;
}

// The loop that performs this action in every round, or `none`.
Statement stepped_loop(const Tree& tree, const detail::ActionSite& site, const std::vector<bool>& shortcuts) {
  if (site.repeated) return site.statement;
  if (site.statement == 0 || tree.kind(site.statement) != Kind::simple) return none;
  Statement loop = tree.parent(site.statement);
  if (loop != 0 && tree.kind(loop) == Kind::sequence) loop = tree.parent(loop);
  return detail::is_loop(tree.kind(loop)) && !shortcuts[loop] ? loop : none;
}

}  // namespace

std::vector<bool> finite_loops(const Tree& tree, const Effects& effects, const Ranges& ranges,
                               const Solution<Ranges::Value>& solution) {
  struct Step {
    Statement loop;
    Variable variable;
    bool rises;
  };
  std::vector<Step> steps;
  Changes rises;
  Changes falls;
  const std::vector<bool> shortcuts = bodies_with_shortcuts(tree);
  const Ranges::Value unknown = Ranges::boundary();
  detail::for_each_site(tree, [&](const detail::ActionSite& site) {
    const Ranges::Value* const state = site.value(solution, unknown);
    if (state == nullptr) return;
    const Effect& effect = effects[site.action];
    effects.for_each_changed(effect, [&](Variable variable) {
      const Movement move =
          variable == effect.target ? movement(effects, effect, ranges, *state) : Movement{};
      if (move.may_rise) rises.add(variable, site.statement + (site.repeated ? 1 : 0));
      if (move.may_fall) falls.add(variable, site.statement + (site.repeated ? 1 : 0));
      const Statement loop = move.may_stay ? none : stepped_loop(tree, site, shortcuts);
      if (loop != none) steps.push_back({loop, variable, move.may_rise});
    });
  });
  rises.seal();
  falls.seal();

  std::vector<bool> finite(tree.size());
  for (Statement s = 0; s < tree.size(); ++s) {
    finite[s] = detail::is_loop(tree.kind(s)) && solution.out(s + 1) == nullptr;
  }
  for (const Step& step : steps) {
    if (!(step.rises ? falls : rises).inside(tree, step.loop, step.variable)) finite[step.loop] = true;
  }
  return finite;
}

}  // namespace nestflow
