// Abstract interpretation of `Effects`, for any lattice of a variable's values.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include "nestflow/algebra/map_lattice.hpp"
#include "nestflow/analyses/detail/evaluator.hpp"
#include "nestflow/analyses/detail/refiner.hpp"
#include "nestflow/analyses/value_domain.hpp"
#include "nestflow/ir/effects.hpp"

namespace nestflow {

/// The forward analysis that maps each variable to a value of `Domain`. Inputs, memory and received messages
/// are unknown, and so are the results of calls unless `calls` tells them. Nothing gets past a sure division
/// by zero or a call that cannot return, or along an arm that its test rules out.
///
/// It keeps only a reference to the effects, which need not be sealed and may grow. Each call takes time
/// linear in the terms that it looks at, and does not recurse.
template <ValueDomain Domain>
class ValueAnalysis {
 public:
  /// One variable's value.
  using Element = typename Domain::Value;
  using Value = MapLattice<Element>;
  static constexpr Direction direction = Direction::forward;

  explicit ValueAnalysis(const Effects& effects, const CallResults<Element>* calls = nullptr)
      : effects_(&effects), evaluator_(calls) {}
  NESTFLOW_TEMPORARY_EFFECTS explicit ValueAnalysis(const Effects&& effects,
                                                    const CallResults<Element>* calls = nullptr)
      : effects_(&effects), evaluator_(calls) {}

  /// The number of actions that it knows. Solvers refuse a tree with others.
  std::size_t known_actions() const { return effects_->actions(); }

  static Value boundary() { return Value::bottom(); }
  [[gnu::always_inline]] bool transfer(Action action, Value& state) const {
    const Effect& effect = (*effects_)[action];
    return (effect.target == none && effect.end_term == effect.first_term && effect.end_access == 0) ||
           perform(effect, state);
  }
  bool assume(Action test, std::uint32_t arm, Value& state) const;

  /// What an expression may yield in a state; the top if it is sure to yield nothing. A known value does not
  /// rule out a call or a run-time error on the way, as in `0 * f(1 / x)`.
  Element evaluate(Expression expression, const Value& state) const;

 private:
  bool perform(const Effect& effect, Value& state) const;
  void perform_accesses(const Effect& effect, Value& state) const;
  bool changes_operand(const Effect& effect) const;

  const Effects* effects_;
  detail::Evaluator<Domain> evaluator_;
};

template <ValueDomain Domain>
auto ValueAnalysis<Domain>::evaluate(Expression expression, const Value& state) const -> Element {
  return evaluator_.value(effects_->terms(expression), state);
}

template <ValueDomain Domain>
bool ValueAnalysis<Domain>::perform(const Effect& effect, Value& state) const {
  const bool computed = effect.target != none && effect.value != none && effect.role != Role::receive;
  const auto terms = effects_->terms();
  if (effect.first_access != effect.end_access) perform_accesses(effect, state);
  // An expression whose value is not kept matters only if it can stop the program.
  for (Expression end = effect.end_term; end > effect.first_term; end -= terms[end - 1].size) {
    const Expression top = end - 1;
    if (computed && top == effect.value) continue;
    if (evaluator_.may_stop(effects_->terms(top)) && evaluate(top, state) == Element::top()) return false;
  }
  if (computed) {
    const Element value = evaluate(effect.value, state);
    if (value == Element::top()) return false;
    state.set(effect.target, value);
  } else if (effect.target != none) {
    state.set(effect.target, Element::bottom());
  }
  return true;
}

// A callee may change a variable before or after the action reads it, so the variable is unknown throughout.
template <ValueDomain Domain>
void ValueAnalysis<Domain>::perform_accesses(const Effect& effect, Value& state) const {
  const Access* store = nullptr;
  for (const Access& access : effects_->accesses(effect)) {
    if (access.kind == Access::Kind::write && access.end == access.first + 1 && effect.place != none &&
        access.by == effect.place && effect.value != none &&
        effects_->type(access.first) == effects_->terms()[effect.value].type) {
      store = &access;
      continue;
    }
    for (Variable v = access.first; access.changes() && v < access.end; ++v) state.set(v, Element::bottom());
  }
  if (store != nullptr) state.set(store->first, evaluate(effect.value, state));
}

template <ValueDomain Domain>
bool ValueAnalysis<Domain>::changes_operand(const Effect& effect) const {
  return std::ranges::any_of(effects_->accesses(effect), [&](const Access& access) {
    return access.changes() && std::ranges::any_of(effects_->terms(effect.value), [&](const Term& term) {
             return (term.op == Op::variable || term.op == Op::assigned) && access.first <= term.value &&
                    term.value < access.end;
           });
  });
}

template <ValueDomain Domain>
bool ValueAnalysis<Domain>::assume(Action test, std::uint32_t arm, Value& state) const {
  const Effect& effect = (*effects_)[test];
  // A test that assigns has changed the state in which its value was computed.
  if (effect.value == none || effect.target != none) return true;
  const detail::Refiner<Domain> refiner(*effects_, evaluator_);
  if (effect.role == Role::condition) return refiner.condition(effect.value, arm == 0, state);
  return effect.role != Role::selection || refiner.selection(effect, arm, state);
}

}  // namespace nestflow
