// Drops a counter that other variables determine: the loop reads those instead, and the counter is assigned
// once, after it.
#include <algorithm>
#include <ranges>

#include "nestflow/analyses/affine.hpp"
#include "optimize/rewrites/affine_forms.hpp"
#include "optimize/rewrites/induction.hpp"
#include "optimize/rewrites/motion.hpp"
#include "optimize/rewrites/wording.hpp"

namespace nestflow::optimize {
namespace {

// Dividing by 3 is multiplying by -6148914691236517205, which no one would want to read.
bool is_plain(const AffineForm& form) {
  return std::ranges::all_of(form.terms,
                             [](const auto& term) { return std::in_range<std::int32_t>(term.second); });
}

class CounterDropper {
 public:
  explicit CounterDropper(Editor& editor)
      : editor_(editor),
        outline_(editor.outline()),
        solution_(outline_.tree(), editor.effects, &editor.context.summaries),
        dropped_from_(editor.effects.variables(), none),
        needed_(editor.effects.variables()) {}

  void drop(const Counter& counter) {
    const Variable v = counter.variable;
    if (needed_[v] || dropped_from_[v] < outline_.tree().end(counter.loop) ||
        is_brief(editor_, counter.loop, 3))
      return;
    const std::optional<AffineForm> last = express(v, {counter.loop, Side::out});
    const std::optional<Reads> reads = last ? reads_of(counter) : std::nullopt;
    if (!reads) return;
    dropped_from_[v] = counter.loop;
    editor_.remark(counter.loop, [&] {
      return std::pair("the counter " + editor_.draft.name(v) + " is dropped from the loop",
                       known_equations(editor_, *solution_.at({counter.loop, Side::out}, {&v, 1}), {&v, 1}));
    });
    for (const auto& read : *reads) {
      if (!editor_.exists(read.first.statement)) continue;
      editor_.set_action(read.first,
                         editor_.rewritten(editor_.action(read.first), [&](Expression e, Operand same) {
                           return editor_.term(e).op == Op::variable && variable_of(editor_.term(e)) == v
                                      ? build(read.second)
                                      : same;
                         }));
    }
    for (const Statement step : counter.steps) editor_.erase(step);
    editor_.insert_after(counter.loop, v, build(*last));
  }

 private:
  using Reads = std::vector<std::pair<Site, AffineForm>>;

  Operand build(const AffineForm& form) {
    return build_form(editor_.build, form, [&](Variable v) {
      needed_[v] = true;
      return editor_.build.variable(v);
    });
  }

  // The cheapest function of one other variable, or else a function of several.
  std::optional<AffineForm> express(Variable v, Point point) {
    const std::optional<Equations> equations = solution_.at(point, {&v, 1});
    if (!equations) return std::nullopt;
    std::vector<Variable> others = equations->variables();
    std::erase_if(others, [&](Variable other) {
      return other == v || dropped_from_[other] != none ||
             editor_.expressions().variable_may_be_channel(other);
    });
    std::optional<AffineForm> best;
    for (const Variable& other : others) {
      const std::optional<AffineForm> form = equations->express(v, {&other, 1});
      if (form && is_plain(*form) &&
          (!best || operations_in(editor_.build, *form) < operations_in(editor_.build, *best)))
        best = form;
    }
    if (!best) best = equations->express(v, others);
    return best && is_plain(*best) ? best : std::nullopt;
  }

  // What each site in the loop is to read instead, if that costs no more than the steps are sure to, and may
  // cost less.
  std::optional<Reads> reads_of(const Counter& counter) {
    const auto every_round = [&](Statement s) {
      return outline_.loop(s) == counter.loop && outline_.runs_every_round(s);
    };
    std::int64_t budget = 2 * std::ranges::count_if(counter.steps, every_round);
    bool may_cost_less = std::ssize(counter.steps) * 2 > budget;
    Reads reads;
    Statement previous = none;
    for (const Statement s :
         outline_.readers(counter.variable, counter.loop, outline_.tree().end(counter.loop))) {
      if (std::exchange(previous, s) == s || std::ranges::binary_search(counter.steps, s)) continue;
      for (const Site site : outline_.sites(s)) {
        const auto times = std::ranges::count_if(
            editor_.effects.terms(editor_.effects[outline_.action(site)]), [&](const Term& term) {
              return term.op == Op::variable && variable_of(term) == counter.variable;
            });
        if (times == 0) continue;
        const std::optional<AffineForm> form = express(counter.variable, outline_.before(site));
        if (!form) return std::nullopt;
        const std::int64_t cost = times * operations_in(editor_.build, *form);
        const bool in_inner_loop =
            s != counter.loop && (outline_.is_loop(s) || outline_.loop(s) != counter.loop);
        budget -= cost;
        may_cost_less |= cost > 0 && s != counter.loop && !outline_.runs_every_round(s);
        if (budget < 0 || (cost > 0 && in_inner_loop)) return std::nullopt;
        reads.emplace_back(site, *form);
      }
    }
    return budget > 0 || may_cost_less ? std::optional(reads) : std::nullopt;
  }

  Editor& editor_;
  const Outline& outline_;
  AffineSolution solution_;
  // The equations are those before the edits. So no variable is both dropped and read in place of another.
  std::vector<Statement> dropped_from_;
  std::vector<bool> needed_;
};

}  // namespace

void drop_counters(Editor& editor) {
  const std::vector<Counter> counters = counters_of(editor);
  if (counters.empty() || editor.outline().loops_too_deep()) return;
  CounterDropper dropper(editor);
  // Inner loops first, where there is more to gain.
  for (const Counter& counter : std::views::reverse(counters)) dropper.drop(counter);
}

}  // namespace nestflow::optimize
