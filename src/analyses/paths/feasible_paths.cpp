#include "analyses/paths/feasible_paths.hpp"

#include <algorithm>
#include <iterator>

#include "analyses/paths/mentions.hpp"
#include "nestflow/solver/rosen.hpp"

namespace nestflow {
namespace {

struct Precondition {
  using Value = PathCondition;
  static constexpr Direction direction = Direction::backward;

  FeasiblePaths* paths;
  const PathQuery* query;

  Value boundary() const {
    Value condition;
    if (query->goals.empty()) condition.add({});
    return condition;
  }
  void transfer(Action action, Value& condition) const { paths->transfer(*query, action, condition); }
  bool assume(Action test, std::uint32_t arm, Value& condition) const {
    paths->assume(test, arm, condition);
    return true;
  }
};

std::size_t size_of(const std::vector<Conjunction>& alternatives) {
  std::size_t size = alternatives.size();
  for (const Conjunction& alternative : alternatives) size += alternative.constraints.size();
  return size;
}

// The values that send a selection to this arm.
IntervalSet selected_values(std::span<const Case> cases, std::uint32_t arm) {
  const auto chosen = std::ranges::equal_range(cases, arm, {}, &Case::arm);
  IntervalSet values;
  for (const Case& selector : chosen.empty() ? cases : std::span(chosen.begin(), chosen.end())) {
    if (selector.values() == Range::bottom()) return IntervalSet::all();
    values.add(selector.values());
  }
  return chosen.empty() ? ~values : values;
}

}  // namespace

FeasiblePaths::FeasiblePaths(const Procedure& procedure, const CalleeSummaries& callees, Budget budget)
    : procedure_(procedure),
      effects_(procedure.effects),
      callees_(callees),
      solver_(effects_,
              [&callees](const Term& call) -> ConstraintSolver::CallResult {
                const FunctionSummary* callee = callees.of(call);
                if (callee == nullptr) return {};
                return {callee->can_return ? callee->results : IntervalSet::all(),
                        callee->purity != Symbol::Purity::impure, callee->returned_parameter};
              }),
      budget_(budget),
      repeating_arms_(effects_.actions()),
      nullable_(effects_.variables()) {
  find_loop_tests();
  find_nullable();
}

// The pointers that are null where something else is unassigned: they are set to null, or to the result of a
// call that then skips an assignment. To constrain every pointer would crowd out the tests.
void FeasiblePaths::find_nullable() {
  const auto skips_for_null = [](const PointerUse& use) { return use.skipped_for.contains(0); };
  for (Action action = 0; action < effects_.actions(); ++action) {
    const Effect& effect = effects_[action];
    if (effect.target == none || effect.value == none) continue;
    const Term& value = effects_.terms()[effect.value];
    const FunctionSummary* callee = value.op == Op::call ? callees_.of(value) : nullptr;
    if (value.type.kind() == Type::Kind::pointer &&
        (value.op == Op::integer ||
         (callee != nullptr && std::ranges::any_of(callee->parameters, skips_for_null)))) {
      nullable_[effect.target] = true;
    }
  }
}

// No path gets past an access through a null pointer.
void FeasiblePaths::require_dereferenced(const Effect& effect, Alternatives& alternatives) {
  const std::span<const Term> terms = effects_.terms();
  for (Expression e = effect.end_term; e-- > effect.first_term;) {
    const Op op = terms[e].op;
    if (op == Op::logical_and || op == Op::logical_or || op == Op::select) e -= terms[e].size - 1;
    if (op != Op::load) continue;
    Expression base = e - 1;
    while (terms[base].op == Op::field || terms[base].op == Op::element)
      base = terms[base].op == Op::field ? base - 1 : effects_.left(base);
    if (terms[base].op == Op::variable && nullable_[static_cast<Variable>(terms[base].value)])
      solver_.require_truth(alternatives, solver_.number(base), true);
  }
}

// A loop's own test, or the one with which the body of an endless loop begins or ends.
void FeasiblePaths::find_loop_tests() {
  const Tree& tree = procedure_.tree;
  const auto mark = [&](Statement s) {
    constexpr std::uint8_t holds = 1;
    constexpr std::uint8_t fails = 2;
    if (tree.test(s) != none) {
      // A choice leaves in its last arm.
      const bool leaves_if_holds = tree.kind(s) == Kind::until_loop ||
                                   (tree.kind(s) == Kind::choice && tree.end(s + 1) == tree.end(s));
      repeating_arms_[tree.test(s)] = leaves_if_holds ? fails : holds;
    }
    for (const Action test : tree.custom_actions(s)) repeating_arms_[test] = holds | fails;
  };
  for (Statement s = 1; s < tree.size(); ++s) {
    const Statement body = tree.parent(s);
    const Statement loop = tree.parent(body);
    const bool in_endless = loop != none && tree.kind(loop) == Kind::endless_loop;
    if ((tree.test(s) != none && tree.kind(s) != Kind::choice) ||
        (in_endless && tree.kind(tree.end(s) - 1) == Kind::jump &&
         tree.target(tree.end(s) - 1) == Point{loop, Side::out})) {
      mark(s);
    }
  }
}

PathCondition FeasiblePaths::solve(const PathQuery& query) {
  PathCondition at_entry;
  if (budget_.spend(procedure_.tree.size())) {
    sweep(procedure_.tree, Precondition{this, &query}, [&](Point point, const PathCondition* condition) {
      if (point == Point{0, Side::in} && condition != nullptr) at_entry = *condition;
    });
  }
  if (!budget_.spend()) at_entry.add({});
  return at_entry;
}

// False if there is nothing to do. Without a budget the solve only needs to end.
bool FeasiblePaths::afford(PathCondition& condition) {
  if (budget_.spend(1 + size_of(condition.alternatives()))) return true;
  condition.take();
  return false;
}

void FeasiblePaths::assume(Action test, std::uint32_t arm, PathCondition& condition) {
  const Effect& effect = effects_[test];
  const bool tests = effect.role == Role::condition || effect.role == Role::selection;
  if (condition.impossible() || !tests || effect.value == none || !afford(condition)) return;
  Alternatives alternatives = condition.take();
  const ValueNumber tested = solver_.number(effect.value);
  if (((repeating_arms_[test] >> std::min(arm, 1U)) & 1) != 0) {
    // Some round changes the memory that the test reads, or the loop would be endless.
    const Expression first =
        effect.value + 1 - std::min(effects_.terms()[effect.value].size, most_constrained_terms);
    std::vector<ValueNumber> parts;
    for (Expression e = first; e <= effect.value; ++e) parts.push_back(solver_.number(e));
    solver_.forget_memory(alternatives,
                          [&](ValueNumber n) { return std::ranges::find(parts, n) != parts.end(); });
  }
  const auto& enumerated = procedure_.idioms.enumerated;
  for (auto operand =
           std::ranges::lower_bound(enumerated, effect.first_term, {}, &std::pair<Expression, Range>::first);
       operand != enumerated.end() && operand->first < effect.end_term; ++operand) {
    solver_.require(alternatives, solver_.number(operand->first), operand->second);
  }
  solver_.record_thresholds([&] {
    if (effect.role == Role::condition) return solver_.require_truth(alternatives, tested, arm == 0);
    const std::span<const Case> cases = effects_.cases(effect);
    if (!std::ranges::binary_search(cases, arm, {}, &Case::arm) &&
        std::ranges::binary_search(procedure_.idioms.complete_selections, test)) {
      alternatives.clear();
    }
    solver_.require(alternatives, tested, selected_values(cases, arm));
  });
  condition.put(std::move(alternatives), solver_.thresholds());
}

// Whoever stores or returns `errno`, or its negation, has seen a call fail.
void FeasiblePaths::require_errors(Expression kept, Alternatives& alternatives) {
  const std::span<const Term> terms = effects_.terms();
  while (terms[kept].op == Op::negate || terms[kept].op == Op::convert) --kept;
  if (terms[kept].op != Op::load || terms[kept - 1].op != Op::call) return;
  const FunctionSummary* callee = callees_.of(terms[kept - 1]);
  if (callee == nullptr || !locates_errno(*callee)) return;
  const ValueNumber error = solver_.number(kept);
  solver_.require(alternatives, error, Range(1, interval::all(terms[kept].type).high()));
  // Any earlier call may have set it.
  solver_.forget_memory(alternatives, [&](ValueNumber n) { return n == error; });
}

void FeasiblePaths::undo_writes(const Effect& effect, Alternatives& alternatives) {
  const ValueNumbers& numbers = solver_.numbers();
  if (effect.target != none) {
    const Variable object =
        procedure_.storage.empty() ? effect.target : procedure_.storage[effect.target].first;
    if (effect.value != none && effect.role == Role::plain &&
        effects_.type(effect.target) != Type::opaque()) {
      const ValueNumber place = solver_.variable(effect.target);
      solver_.substitute(alternatives, place, solver_.number(effect.value));
    } else {
      solver_.forget_variables(alternatives, effect.target, effect.target + 1);
    }
    // It may be read through its address too.
    solver_.forget_memory(alternatives, [&](ValueNumber n) {
      while (!numbers.operands(n).empty()) n = numbers.operands(n)[0];
      return numbers[n].op == Op::address && numbers[n].value == object;
    });
  } else if (effect.place != none && effect.value != none) {
    const ValueNumber place = solver_.number(effect.place);
    const ValueNumber value = solver_.number(effect.value);
    // Another element of the same array may be this one, and a store to a whole changes its parts.
    const auto array_of = [&](ValueNumber load) {
      const ValueNumber address = numbers.operands(load)[0];
      return numbers[address].op == Op::element ? numbers.operands(address)[0] : address;
    };
    // A pure function may read what its arguments lead to, and any global.
    const auto may_read = [&](ValueNumber call, ValueNumber part) {
      for (; !numbers.operands(part).empty(); part = numbers.operands(part)[0]) {
        if (std::ranges::count(numbers.operands(call), numbers.operands(part)[0]) > 0) return true;
      }
      return numbers[part].op == Op::symbol;
    };
    if (numbers[place].op == Op::load) {
      solver_.forget_memory(alternatives, [&](ValueNumber n) {
        if (numbers[n].op == Op::call) return may_read(n, place);
        if (n == place) return false;
        ValueNumber address = numbers.operands(n)[0];
        while (numbers[place].type == Type::opaque() && numbers[address].op == Op::field &&
               address != array_of(place)) {
          address = numbers.operands(address)[0];
        }
        return array_of(n) == array_of(place) || address == array_of(place);
      });
    }
    if (numbers[place].op != Op::unknown) solver_.substitute(alternatives, place, value);
  }
  for (const Access& access : effects_.accesses(effect)) {
    if (access.changes()) solver_.forget_variables(alternatives, access.first, access.end);
  }
}

void FeasiblePaths::require_of_arguments(Expression call, const ArgumentConstraints& constraints,
                                         Alternatives& alternatives) {
  if (constraints.empty()) return;
  const CallArguments arguments = arguments_of(effects_, call);
  for (const ArgumentConstraint& c : constraints) {
    if (c.argument >= arguments.size()) continue;
    const ValueNumber argument = solver_.number(arguments[c.argument]);
    if (c.other == none) solver_.require(alternatives, argument, c.values);
    if (c.other < arguments.size())
      solver_.relate(alternatives, argument, solver_.number(arguments[c.other]), c.values);
  }
}

// A caller may learn of a failure from another variable that the call assigns, such as a count.
bool FeasiblePaths::heeds_other_outputs(const Effect& effect, const Conjunction& after) const {
  Alternatives without{after};
  for (const Access& access : effects_.accesses(effect)) {
    if (access.changes() && access.by != none) solver_.forget_variables(without, access.first, access.end);
  }
  return without[0].constraints.size() < after.constraints.size();
}

void FeasiblePaths::undo_call(Expression call, Alternatives& alternatives) {
  const FunctionSummary* callee = callees_.of(effects_.terms()[call]);
  if (callee == nullptr || callee->purity != Symbol::Purity::impure) return;
  if (!callee->can_return) alternatives.clear();
  const CallArguments arguments = arguments_of(effects_, call);
  const ValueNumbers& numbers = solver_.numbers();
  for (std::size_t k = 0; k < arguments.size() && !alternatives.empty(); ++k) {
    const Term& argument = effects_.terms()[arguments[k]];
    if (argument.type.kind() == Type::Kind::pointer && argument.op != Op::integer) {
      // A callee may change the very place whose address it gets, and what a pure function makes of it.
      const ValueNumber pointer = solver_.number(arguments[k]);
      const bool writes = k >= callee->parameters.size() || !callee->parameters[k].only_reads;
      solver_.forget_memory(alternatives, [&](ValueNumber n) {
        if (!writes || numbers.operands(n).empty()) return false;
        ValueNumber address = numbers.operands(n)[0];
        const bool names_place = numbers[pointer].op >= Op::address && numbers[pointer].op <= Op::element;
        while (address != pointer &&
               (numbers[address].op == Op::element || (names_place && numbers[address].op == Op::field))) {
          address = numbers.operands(address)[0];
        }
        return address == pointer;
      });
    }
  }
  require_of_arguments(call, callee->returns_only_if, alternatives);
}

// Under what the `&&`, `||` and `?:` around a term let it be evaluated.
FeasiblePaths::Alternatives FeasiblePaths::guards(const Effect& effect, Expression term) {
  Alternatives alternatives(1);
  if (term == none || effect.end_term - effect.first_term > most_constrained_terms) return alternatives;
  const std::span<const Term> terms = effects_.terms();
  for (Expression e = term + 1; e < effect.end_term; ++e) {
    const Op op = terms[e].op;
    if (e + 1 - terms[e].size > term || (op != Op::logical_and && op != Op::logical_or && op != Op::select))
      continue;
    const Expression left = effects_.left(e);
    const Expression condition = op == Op::select ? left - terms[left].size : left;
    if (term <= condition) continue;
    solver_.require_truth(alternatives, solver_.number(condition),
                          op == Op::select ? term <= left : op == Op::logical_and);
  }
  return alternatives;
}

void FeasiblePaths::transfer(const PathQuery& query, Action action, PathCondition& condition) {
  const auto goals = std::ranges::equal_range(query.goals, action, {}, &PathQuery::Goal::action);
  if (action == 0 || (condition.impossible() && goals.empty()) || !afford(condition)) return;
  const Effect& effect = effects_[action];
  Alternatives alternatives = condition.take();
  const std::size_t size = size_of(alternatives);
  for (const PathQuery::Goal& goal : goals) {
    if (goal.values == nullptr) continue;
    Alternatives reached(1);
    solver_.require(reached, solver_.number(goal.term), *goal.values);
    std::ranges::move(reached, std::back_inserter(alternatives));
  }
  const Assignment assignment = query.assignment ? query.assignment(action) : Assignment{};
  if (assignment.use != nullptr) {
    std::erase_if(alternatives,
                  [&](const Conjunction& c) { return !c.declared && heeds_other_outputs(effect, c); });
  }
  undo_writes(effect, alternatives);
  if (effect.role == Role::plain && effect.value != none) require_errors(effect.value, alternatives);
  if (std::ranges::binary_search(procedure_.idioms.failed_assertions, action)) alternatives.clear();

  if (assignment.kind == Assignment::Kind::declares) {
    for (Conjunction& alternative : alternatives) alternative.declared = true;
  } else if (assignment.kind == Assignment::Kind::assigns) {
    const auto exposed = std::ranges::partition(alternatives, &Conjunction::declared);
    Alternatives skipped;
    if (assignment.use != nullptr) skipped.assign(exposed.begin(), exposed.end());
    alternatives.erase(exposed.begin(), exposed.end());
    if (assignment.use != nullptr) {
      solver_.require(skipped, solver_.number(assignment.call), assignment.use->skipped_for);
      require_of_arguments(assignment.call, assignment.use->skips_only_if, skipped);
    }
    std::ranges::move(skipped, std::back_inserter(alternatives));
  }
  // A call under `&&` or `or` may not be made.
  const std::span<const Term> terms = effects_.terms();
  for (Expression e = effect.end_term; e-- > effect.first_term && !alternatives.empty();) {
    if (terms[e].op == Op::call || terms[e].op == Op::call_indirect) undo_call(e, alternatives);
    if (terms[e].op == Op::logical_and || terms[e].op == Op::logical_or) e -= terms[e - 1].size;
  }
  require_dereferenced(effect, alternatives);
  for (const PathQuery::Goal& goal : goals) {
    if (goal.values == nullptr)
      std::ranges::move(guards(effect, goal.term), std::back_inserter(alternatives));
  }
  solver_.forget_unknowns(alternatives);
  const bool changed =
      size_of(alternatives) != size || !goals.empty() || assignment.kind != Assignment::Kind::nothing;
  condition.put(std::move(alternatives), solver_.thresholds());
  if (changed) condition.simplify();
}

}  // namespace nestflow
