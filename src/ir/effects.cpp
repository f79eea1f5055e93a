#include "nestflow/ir/effects.hpp"

#include <algorithm>
#include <utility>

namespace nestflow {
namespace {

bool makes_own_definition(const Effect& effect) {
  return effect.target != none && effect.same_definition == none;
}

// Calls `visit(variable, surely)` once for each variable but the target that the action's accesses may
// change.
void each_access_definition(const Effects& effects, const Effect& effect, const auto& visit) {
  if (effect.first_access == effect.end_access) return;
  std::vector<std::pair<Variable, bool>> changed;
  for (const Access& access : effects.accesses(effect)) {
    for (Variable v = access.first; access.changes() && v < access.end; ++v) {
      if (v != effect.target) changed.emplace_back(v, access.kind == Access::Kind::write);
    }
  }
  std::ranges::sort(changed);
  for (std::size_t k = 0; k < changed.size(); ++k) {
    if (k + 1 == changed.size() || changed[k + 1].first != changed[k].first)
      visit(changed[k].first, changed[k].second);
  }
}

template <class T>
void shrink_if_loose(std::vector<T>& items) {
  if (4 * items.size() < 3 * items.capacity()) items.shrink_to_fit();
}

[[noreturn]] void refuse_action(Action action, const char* why) {
  detail::fail("action " + std::to_string(action) + " names " + why);
}

}  // namespace

Variable Effects::add_variable(std::string name, Type type) {
  if (type != Type{}) {
    types_.resize(variables());
    types_.push_back(type);
  }
  names_.push_back(std::move(name));
  return variables() - 1;
}

void Effects::clear_accesses() {
  if (sealed_actions() != 0) detail::fail("the accesses of sealed effects cannot be taken back");
  accesses_.clear();
  for (Effect& effect : effects_) effect.first_access = effect.end_access = 0;
}

void Effects::cover_expressions(Effect& effect) const {
  for (const Expression top : {effect.value, effect.channel, effect.place}) {
    if (top >= terms_.size() || terms_[top].size > top + 1) continue;
    const Expression first = top + 1 - terms_[top].size;
    const bool empty = effect.first_term == effect.end_term;
    effect.first_term = empty ? first : std::min(effect.first_term, first);
    effect.end_term = empty ? top + 1 : std::max(effect.end_term, top + 1);
  }
}

void Effects::validate(Action action) const {
  const Effect& effect = effects_[action];
  const auto within = [](std::uint32_t first, std::uint32_t end, std::size_t size) {
    return first <= end && end <= size;
  };
  // One past `none` is 0.
  if (!within(effect.first_term, effect.end_term, terms_.size()) ||
      std::max({effect.value + 1, effect.channel + 1, effect.place + 1}) > terms_.size()) {
    refuse_action(action, "a term that its Effects lack");
  }
  if (!within(effect.first_case, effect.end_case, cases_.size()) ||
      !within(effect.first_access, effect.end_access, accesses_.size())) {
    refuse_action(action, "a case or an access that its Effects lack");
  }
  if (effect.target + 1 > variables() || std::ranges::any_of(accesses(effect), [&](const Access& access) {
        return !within(access.first, access.end, variables());
      })) {
    refuse_action(action, "a variable that its Effects lack");
  }
}

// A counting sort by variable, so that an assignment ends one range of definitions. Returns each variable's
// first free number.
std::vector<std::uint32_t> Effects::group_definitions() {
  std::vector<std::uint32_t> next(variables(), 1);
  for (const Effect& effect : effects_) {
    if (makes_own_definition(effect)) ++next[effect.target];
    each_access_definition(*this, effect, [&](Variable v, bool /*surely*/) { ++next[v]; });
  }
  index_.entry_definitions.resize(variables());
  std::uint32_t total = 0;
  for (Variable v = 0; v < variables(); ++v) {
    index_.entry_definitions[v] = total;
    total += std::exchange(next[v], total + 1);
  }
  index_.definitions.resize(total);
  index_.grouped = total;
  for (Variable v = 0; v < variables(); ++v) index_.definitions[index_.entry_definitions[v]] = {v, none};
  return next;
}

void Effects::index_variables(Action action) {
  const Effect& effect = effects_[action];
  const auto record = [&](bool kills, Variable first, Variable end) {
    detail::Word& mask = kills ? index_.masks[action].kills : index_.masks[action].uses;
    for (; first < std::min(end, detail::word_bits); ++first) mask |= detail::Word{1} << first;
    if (first < end) (kills ? index_.high_kills : index_.high_uses).add(action, {first, end});
  };
  for (const Term& term : terms(effect)) {
    if (term.op != Op::variable && term.op != Op::shared) continue;
    if (term.op == Op::shared && shared_number(static_cast<Variable>(term.value)) == none)
      refuse_action(action, "a shared variable that its Effects lack");
    if (static_cast<std::uint64_t>(term.value) >= variables())
      refuse_action(action, "a variable that its Effects lack");
    record(false, static_cast<Variable>(term.value), static_cast<Variable>(term.value + 1));
  }
  for (const Access& access : accesses(effect)) {
    if (access.kind != Access::Kind::possible_write) record(access.changes(), access.first, access.end);
  }
  if (effect.target != none) record(true, effect.target, effect.target + 1);
}

// `next` is empty after the first seal. Definitions then go at the end, so that no number changes.
void Effects::index_definitions(Action action, std::span<std::uint32_t> next) {
  const Effect& effect = effects_[action];
  const auto define = [&](Variable v, bool surely) -> detail::Redefinition {
    auto made = static_cast<std::uint32_t>(index_.definitions.size());
    if (!next.empty()) {
      made = next[v]++;
    } else if (v < reuse_.free_definitions.size() && !reuse_.free_definitions[v].empty()) {
      made = reuse_.free_definitions[v].back();
      reuse_.free_definitions[v].pop_back();
    } else {
      index_.definitions.emplace_back();
    }
    index_.definitions[made] = {v, action};
    if (!surely) return {0, 0, made, made + 1};
    const std::uint32_t end = v + 1 < variables() ? index_.entry_definitions[v + 1] : index_.grouped;
    return {std::min(index_.entry_definitions[v], index_.grouped), std::min(end, index_.grouped), made,
            made + 1};
  };
  each_access_definition(*this, effect, [&](Variable v, bool surely) {
    index_.access_redefinitions.add(action, define(v, surely));
  });
  if (effect.target == none) return;
  if (makes_own_definition(effect)) {
    index_.redefinitions[action] = define(effect.target, true);
  } else if (effect.same_definition < action) {
    index_.redefinitions[action] = index_.redefinitions[effect.same_definition];
    const std::uint32_t shared = index_.redefinitions[action].first_made;
    if (shared >= reuse_.sharers.size()) reuse_.sharers.resize(shared + 1);
    ++reuse_.sharers[shared];
  } else {
    refuse_action(action, "a `same_definition` that is no earlier action");
  }
}

// Its number stays with its variable, so that what an old assignment kills stays true.
void Effects::free_definition(const detail::Redefinition& change) {
  const std::uint32_t definition = change.first_made;
  if (definition == change.last_made) return;
  if (definition < reuse_.sharers.size() && reuse_.sharers[definition] > 0) {
    --reuse_.sharers[definition];
    return;
  }
  reuse_.free_definitions.resize(variables());
  reuse_.free_definitions[index_.definitions[definition].variable].push_back(definition);
}

void Effects::place_terms(Action action, Effect& effect, std::span<const Term> terms) {
  // They may be our own.
  const std::vector<Term> given(terms.begin(), terms.end());
  const auto size = static_cast<std::uint32_t>(given.size());
  // One past `none` is 0.
  if (std::max({effect.value + 1, effect.channel + 1, effect.place + 1}) > size) {
    refuse_action(action, "a term that was not given");
  }
  reuse_.rooms.resize(actions());
  detail::EffectReuse::Room& room = reuse_.rooms[action];
  if (room.size < size) {
    room = {static_cast<std::uint32_t>(terms_.size()), std::max(size, 2 * room.size)};
    terms_.resize(terms_.size() + room.size);
  }
  const auto own = std::span(terms_).subspan(room.first, room.size);
  std::ranges::fill(own, Term{});
  std::ranges::copy(given, own.begin());
  effect.first_term = room.first;
  effect.end_term = room.first + size;
  for (Expression* top : {&effect.value, &effect.channel, &effect.place}) {
    if (*top != none) *top += room.first;
  }
}

void Effects::reuse(Action action, Effect effect, std::span<const Term> terms) {
  if (action == 0 || action >= actions()) detail::fail("only an action that was added can be reused");
  if (!terms.empty()) place_terms(action, effect, terms);
  seal();
  if (reuse_.recent.size() >= actions()) reuse_.recent.clear();
  reuse_.recent.push_back(action);
  ++reuse_.count;

  free_definition(std::exchange(index_.redefinitions[action], {}));
  for (const detail::Redefinition& change : index_.access_redefinitions[action]) free_definition(change);
  index_.access_redefinitions.clear(action);
  index_.high_uses.clear(action);
  index_.high_kills.clear(action);
  index_.masks[action] = {};

  effects_[action] = effect;
  if (effect.first_term == effect.end_term) cover_expressions(effects_[action]);
  validate(action);
  index_variables(action);
  index_definitions(action, {});
}

void Effects::seal() {
  const Action sealed = sealed_actions();
  for (Action action = sealed; action < actions(); ++action) {
    if (effects_[action].first_term == effects_[action].end_term) cover_expressions(effects_[action]);
    validate(action);
  }
  std::vector<std::uint32_t> next;
  if (sealed == 0) {
    shrink_if_loose(effects_);
    shrink_if_loose(terms_);
    shrink_if_loose(cases_);
    next = group_definitions();
  }
  for (auto v = static_cast<Variable>(index_.entry_definitions.size()); v < variables(); ++v) {
    index_.entry_definitions.push_back(static_cast<std::uint32_t>(index_.definitions.size()));
    index_.definitions.push_back({v, none});
  }
  index_.masks.resize(actions());
  index_.redefinitions.resize(actions());
  for (Action action = sealed; action < actions(); ++action) {
    index_variables(action);
    index_definitions(action, next);
  }
}

}  // namespace nestflow
