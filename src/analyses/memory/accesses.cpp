// From uses of objects to accesses of their variables.
#include <algorithm>

#include "analyses/memory/action_sets.hpp"
#include "analyses/memory/pointers.hpp"

namespace nestflow {
namespace {

// The variables that a touch overlaps. A write that leaves some of their bits is only a possible one.
Access access_for(const Touch& touch, const Procedure& procedure) {
  const std::vector<Storage>& storage = procedure.storage;
  const Storage& object = storage[touch.at.object];
  Access access{touch.kind.value_or(Access::Kind::possible_write), object.first, object.end, touch.position,
                touch.by};
  const bool exact = touch.at.precision == Pointee::Precision::exact;
  const bool sized = exact && touch.size != 0;
  if (sized || (touch.size != 0 && touch.at.precision == Pointee::Precision::in_variable)) {
    const std::uint64_t end = touch.at.offset + (sized ? touch.size : 1);
    Variable first = object.first;
    while (first + 1 < object.end && storage[first].offset + storage[first].size <= touch.at.offset) ++first;
    Variable last = first;
    while (last + 1 < object.end && storage[last + 1].offset < end) ++last;
    // An index may run on into other fields if the object is not of the type that the pointer says.
    if (sized || procedure.effects.type(first) == Type::opaque()) {
      access.first = first;
      access.end = last + 1;
    }
  } else if (exact && access.kind == Access::Kind::read) {
    // A callee reads at least from where it is pointed to.
    while (access.first + 1 < object.end && storage[access.first + 1].offset <= touch.at.offset)
      ++access.first;
  }
  const Storage& last = storage[access.end - 1];
  const bool covered = sized ? touch.at.offset <= storage[access.first].offset && last.size != 0 &&
                                   last.offset + last.size <= touch.at.offset + touch.size
                             : exact && object.end == object.first + 1 &&
                                   procedure.effects.type(object.first) != Type::opaque();
  if (access.kind == Access::Kind::write && !covered) access.kind = Access::Kind::possible_write;
  return access;
}

// For each action that may reach escaped objects, those whose address some path has let escape by its end.
std::vector<std::vector<Variable>> escaped_objects(const Procedure& procedure, const Touches& touches) {
  const Effects& effects = procedure.effects;
  std::vector<ActionFact> escapes;
  for (Variable v = 0; v < effects.variables(); ++v) {
    if (procedure.storage[v].exposed && procedure.storage[v].first == v) escapes.emplace_back(0, v);
  }
  for (const Touch& touch : touches.list) {
    if (!touch.kind && touch.at.object < effects.variables())
      escapes.emplace_back(touch.action, touch.at.object);
  }
  if (escapes.empty()) return {};
  std::vector<std::vector<Variable>> escaped(effects.actions());
  for_each_made_before(procedure.tree, effects.variables(), escapes,
                       [&](Action action, const FactSet& before) {
                         if (touches.reach[action] == Touches::Reach::nothing) return;
                         before.for_each([&](Fact object) { escaped[action].push_back(object); });
                       });
  return escaped;
}

}  // namespace

void add_accesses(Procedure& procedure, const Touches& touches) {
  Effects& effects = procedure.effects;
  const std::vector<Storage>& storage = procedure.storage;
  effects.clear_accesses();
  const std::vector<std::vector<Variable>> escaped = escaped_objects(procedure, touches);
  auto next = touches.list.begin();
  for (Action action = 0; action < effects.actions(); ++action) {
    Effect& effect = effects[action];
    const auto first = static_cast<std::uint32_t>(effects.accesses().size());
    if (effect.role == Role::declaration && storage[effect.target].end > effect.target + 1) {
      effects.add_access(
          {Access::Kind::write, effect.target + 1, storage[effect.target].end, effect.target_position});
    }
    const Touches::Reach reach = touches.reach[action];
    const auto add_possible = [&](Variable from, Variable end, Position position) {
      if (reach == Touches::Reach::reads || reach == Touches::Reach::both)
        effects.add_access({Access::Kind::possible_read, from, end});
      if (reach >= Touches::Reach::writes)
        effects.add_access({Access::Kind::possible_write, from, end, position});
    };
    const auto end =
        std::find_if(next, touches.list.end(), [&](const Touch& touch) { return touch.action != action; });
    const std::span<const Touch> own(std::exchange(next, end), end);
    const Position position =
        effect.end_term > effect.first_term && effects.terms()[effect.end_term - 1].position.line != 0
            ? effects.terms()[effect.end_term - 1].position
        : effect.target_position.line != 0 ? effect.target_position
                                           : effect.start;
    for (const Touch& touch : own) {
      if (touch.at.object >= effects.variables()) continue;
      if (!touch.kind) {
        add_possible(touch.at.object, storage[touch.at.object].end, position);
        continue;
      }
      Access access = access_for(touch, procedure);
      // Another call of the same action may have assigned it first.
      if (access.kind == Access::Kind::read && std::ranges::any_of(own, [&](const Touch& other) {
            return other.kind >= Access::Kind::possible_write && other.at.object == touch.at.object &&
                   other.by != touch.by && other.by != effect.place;
          })) {
        access.kind = Access::Kind::possible_read;
      }
      effects.add_access(access);
    }
    // Neighbours make one run, so that many escaped objects cost little.
    const std::span<const Variable> objects = escaped.empty() ? std::span<const Variable>() : escaped[action];
    for (std::size_t k = 0; k < objects.size();) {
      const Variable from = objects[k];
      Variable to = from;
      for (; k < objects.size() && objects[k] == to; ++k) to = storage[to].end;
      add_possible(from, to, position);
    }
    if (effects.accesses().size() == first) continue;
    effect.first_access = first;
    effect.end_access = static_cast<std::uint32_t>(effects.accesses().size());
  }
}

}  // namespace nestflow
