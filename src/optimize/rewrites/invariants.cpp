// Hoists out of a loop what it evaluates in every round with the same result. Only what is safe is hoisted,
// since the loop may run no times.
#include <algorithm>
#include <map>
#include <unordered_map>

#include "nestflow/analyses/live.hpp"
#include "nestflow/solver/rosen.hpp"
#include "optimize/rewrites/motion.hpp"
#include "optimize/rewrites/wording.hpp"

namespace nestflow::optimize {
namespace {

constexpr const char* invariance = "the loop assigns none of its variables";

class InvariantHoister {
 public:
  explicit InvariantHoister(Editor& editor)
      : editor_(editor), outline_(editor.outline()), tree_(outline_.tree()), temporaries_(editor) {}

  // Forward, so that what depends on a hoisted assignment can follow it.
  void run() {
    for (Statement s = 1; s < tree_.size(); ++s) {
      for (const Site site : outline_.sites(s)) {
        const bool own = site.part != Site::Part::start || tree_.kind(s) == Kind::while_loop;
        if (own || (outline_.runs_every_round(s) && !move_assignment(s)))
          hoist_parts(site, own ? s : outline_.loop(s));
      }
    }
    temporaries_.replace_uses();
  }

 private:
  bool can_leave(Statement loop, Expression e) const {
    const auto is_assigned = [&](const Term& term) {
      if (term.op != Op::variable) return false;
      const auto assignments = outline_.assignments(variable_of(term), loop, tree_.end(loop));
      const auto moved = assignments.size() == 1 ? moved_.find(assignments[0]) : moved_.end();
      return !assignments.empty() && (moved == moved_.end() || moved->second > loop);
    };
    return std::ranges::none_of(editor_.effects.terms(e), is_assigned) && pays_before(editor_, loop, e);
  }

  // The outermost loop that `allows` something to leave it, from this one outward; or none.
  template <class Allows>
  Statement outermost(Statement loop, Allows allows) const {
    Statement found = none;
    while (loop != none && allows(loop)) {
      found = loop;
      loop = outline_.runs_every_round(loop) ? outline_.loop(loop) : none;
    }
    return found;
  }

  bool is_live_before(Statement loop, Variable variable) {
    if (live_.empty()) {
      sweep(tree_, Live(editor_.effects), [&](Point point, const FactSet* live) {
        if (point.side == Side::in && outline_.is_loop(point.statement))
          live_.emplace(point.statement, *live);
      });
    }
    return live_.at(loop).contains(variable);
  }

  // A whole assignment needs no temporary, but nothing may read an older value of its target.
  bool move_assignment(Statement s) {
    const Effect effect = editor_.effect({s});
    if (editor_.kind(s) != "assign" || !editor_.expressions().is_reusable(effect.value) ||
        !editor_.expressions().is_safe(effect.value)) {
      return false;
    }
    const Statement anchor = outermost(outline_.loop(s), [&](Statement loop) {
      return can_leave(loop, effect.value) &&
             outline_.assignments(effect.target, loop, tree_.end(loop)).size() == 1 &&
             !is_live_before(loop, effect.target);
    });
    if (anchor == none) return false;
    editor_.remark(
        s, [&] { return std::pair(name_of(editor_, s) + " is hoisted out of the loop", invariance); });
    editor_.insert_before(anchor, effect.target, editor_.copy(effect.value));
    editor_.erase(s);
    moved_.emplace(s, anchor);
    return true;
  }

  void hoist_parts(Site site, Statement inner) {
    const Action action = outline_.action(site);
    for (const Expression e : sure_expressions(editor_, action)) {
      if (temporaries_.is_taken(e) || !editor_.expressions().is_safe(e)) continue;
      if (e == editor_.effects[action].value && editor_.kind(site.statement) == "call") continue;
      const Statement anchor = outermost(inner, [&](Statement loop) { return can_leave(loop, e); });
      if (anchor == none) continue;
      Variable& temporary =
          hoisted_.try_emplace({anchor, editor_.expressions().numbers()[e]}, none).first->second;
      if (temporary == none)
        temporary =
            temporaries_.save(site.statement, e, anchor, " is hoisted out of the loop into ", invariance);
      temporaries_.use(site, e, temporary);
    }
  }

  Editor& editor_;
  const Outline& outline_;
  const Tree& tree_;
  Temporaries temporaries_;
  std::unordered_map<Statement, FactSet> live_;     // before each loop
  std::unordered_map<Statement, Statement> moved_;  // the loop that an assignment now stands before
  std::map<std::pair<Statement, ValueNumber>, Variable> hoisted_;
};

}  // namespace

void hoist_invariants(Editor& editor) { InvariantHoister(editor).run(); }

}  // namespace nestflow::optimize
