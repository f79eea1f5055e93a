// Removes assignments whose value nothing needs, and the calls, choices and loops that are left with nothing
// to do.
#include "nestflow/analyses/live.hpp"
#include "nestflow/solver/incremental.hpp"
#include "nestflow/solver/rosen.hpp"
#include "optimize/rewrites/induction.hpp"
#include "optimize/rewrites/jumps.hpp"
#include "optimize/rewrites/strong_liveness.hpp"
#include "optimize/rewrites/wording.hpp"

namespace nestflow::optimize {
namespace {

bool has_idle_parts(const Editor& editor, Handle statement) {
  const EditableTree& tree = editor.tree();
  for (Handle part = tree.first_part(statement); part; part = tree.next(part)) {
    if (editor.is_skip(part) || (tree.kind(part) == Kind::jump && falls_to_target(editor, part))) continue;
    if (tree.kind(part) != Kind::sequence || !has_idle_parts(editor, part)) return false;
  }
  return true;
}

// What can go if its target is not needed. A call that is not safe stays, as a statement.
bool is_removable_store(const Editor& editor, Statement s) {
  const Effect effect = editor.effect({s});
  if (effect.target == none || effect.value == none || effect.role != Role::plain) return false;
  if (editor.outline().tree().kind(s) != Kind::for_loop)
    return editor.expressions().is_safe(effect.value) || editor.term(effect.value).op == Op::call;
  const std::optional<CountedLoop> loop = counted_loop(editor, s, editor.effect({s, Site::Part::step}));
  if (!loop || editor.term(loop->limit).op != Op::integer) return false;
  const std::int64_t limit = editor.term(loop->limit).value;
  return loop->ends({limit, limit}) && editor.expressions().is_safe_integer(effect.value) &&
         !editor.outline().is_entered(s) && has_idle_parts(editor, editor.outline().handle(s));
}

// Why a statement that assigns nothing can go, or null.
const char* reason_for_idleness(const Editor& editor, Statement s) {
  const Expression value = editor.effect({s}).value;
  if (editor.outline().tree().kind(s) != Kind::choice) {
    const bool idle = value != none && editor.expressions().is_safe(value) && editor.kind(s) == "call";
    return idle ? "it surely ends, and has no effect" : nullptr;
  }
  const bool idle = editor.expressions().is_safe_integer(value) && !editor.outline().is_entered(s) &&
                    has_idle_parts(editor, editor.outline().handle(s));
  return idle ? "its arms do nothing" : nullptr;
}

// For each statement, whether it assigns a variable that is not in the analysis's value after it.
template <class Liveness>
std::vector<bool> unused_targets(const Editor& editor, const Liveness& liveness) {
  const Tree& tree = editor.outline().tree();
  std::vector<bool> unused(tree.size());
  sweep(tree, liveness, [&](Point point, const ValueOf<Liveness>* live) {
    const Variable target = editor.effects[tree.action(point.statement)].target;
    if (point.side == Side::out && target != none && live != nullptr)
      unused[point.statement] = !live->contains(target);
  });
  return unused;
}

void remove_store(Editor& editor, Statement s, const char* why) {
  const Effect effect = editor.effect({s});
  const bool stays_a_call = !editor.expressions().is_safe(effect.value);
  editor.remark(s, [&] {
    return std::pair(name_of(editor, s) + (stays_a_call ? " becomes a plain call" : " is removed"),
                     editor.draft.name(effect.target) + why);
  });
  stays_a_call ? editor.replace(s, none, editor.copy(effect.value)) : editor.erase(s);
}

constexpr const char* not_live = " is not live after it";

}  // namespace

// Backward, so that each removal can open the way for the next.
void remove_dead_stores(Editor& editor) {
  const std::vector<bool> dead = unused_targets(editor, Live(editor.effects));
  // That answer stands until a variable loses a reader. From then on, its liveness follows the edits.
  std::vector<std::uint32_t> lost_reads(editor.effects.variables());
  std::optional<Incremental<Live>> live;
  const auto is_dead = [&](Statement s, Variable target) {
    if (dead[s] || lost_reads[target] == 0) return bool{dead[s]};
    // Among many gotos, a query after an edit eliminates a large induced graph again.
    if (lost_reads[target] == editor.outline().readers(target, 0, editor.outline().size()).size())
      return true;
    if (!live) live.emplace(editor.tree(), Live(editor.effects));
    return !live->holds(editor.outline().handle(s), Side::out, target);
  };
  for (Statement s = editor.outline().size(); s-- > 1;) {
    if (!editor.exists(s)) continue;
    const Effect effect = editor.effect({s});
    if (is_removable_store(editor, s) && is_dead(s, effect.target)) {
      remove_store(editor, s, not_live);
      if (!editor.expressions().is_safe(effect.value)) continue;  // the call stays, with its reads
    } else if (const char* const why = reason_for_idleness(editor, s)) {
      remove_because(editor, s, why);
    } else {
      continue;
    }
    for (const Term& term : editor.effects.terms(effect)) {
      if (term.op == Op::variable) ++lost_reads[variable_of(term)];
    }
  }
}

// Finds the cycles too, such as a counter that feeds only itself and the test round its step.
void remove_faint_stores(Editor& editor) {
  if (editor.outline().loops_too_deep()) return;
  std::vector<bool> faint;
  try {
    faint = unused_targets(editor, StrongLiveness(editor));
  } catch (const NoConvergence&) {
    return;
  }
  const std::vector<bool> dead =
      editor.context.options.remarks ? unused_targets(editor, Live(editor.effects)) : faint;
  for (Statement s = 1; s < editor.outline().size(); ++s) {
    if (faint[s] && !editor.outline().is_loop(s) && is_removable_store(editor, s))
      remove_store(editor, s,
                   dead[s] ? not_live : " is read only by assignments and tests that are dead too");
  }
}

}  // namespace nestflow::optimize
