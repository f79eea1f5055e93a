#include "concurrent/trip_counts.hpp"

#include <algorithm>
#include <optional>

namespace nestflow::concurrent::detail {
namespace {

// Each loop is scanned, so without a limit the time would be quadratic in the depth.
constexpr std::size_t deepest_counted_loop = 8;
// No sum of a few such numbers wraps.
constexpr std::int64_t largest_counted_value = std::int64_t{1} << 31;

class LoopCounter {
 public:
  using State = ValueSetFlow::Value;

  LoopCounter(const Procedure& procedure, const ProcessGraphs& flow, const Connected<ValueSetFlow>& analysis,
              const Solution<State>& values)
      : tree_(procedure.tree),
        effects_(procedure.effects),
        flow_(flow),
        analysis_(analysis),
        values_(values) {}

  // Fills in `most` and `least`. False if they are not known.
  bool count(CountedLoop& loop, Statement s) const {
    const Effect& test = effects_[tree_.test(s)];
    const State* const head = values_.at(flow_.nodes[loop.head].step.before());
    if (head == nullptr || test.value == none || !single_entry(loop)) return false;
    const Op op = effects_.terms()[test.value].op;
    if (op < Op::less || op > Op::greater_equal) return false;
    const Expression left = effects_.left(test.value);
    const Expression right = Effects::right(test.value);
    return count(loop, s, left, op, analysis_.local().evaluate(right, *head)) ||
           count(loop, s, right, mirrored(op), analysis_.local().evaluate(left, *head));
  }

 private:
  // For the test `counter op bound`.
  bool count(CountedLoop& loop, Statement s, Expression counter, Op op, const ValueSet& bound) const {
    if (effects_.terms()[counter].op != Op::variable) return false;
    const auto variable = static_cast<Variable>(effects_.terms()[counter].value);
    const bool rises = op == Op::less || op == Op::less_equal;
    const std::optional<Range> start = hull(on_entry(loop, variable), rises);
    const std::optional<Range> end = hull(bound, rises);
    const std::optional<Range> step = step_of(loop, s, variable, rises);
    if (!start || !end || !step || step->low() <= 0) return false;
    const std::int64_t strict = op == Op::less || op == Op::greater ? 1 : 0;
    const auto rounds = [&](std::int64_t distance, std::int64_t by) {
      return distance < strict ? 0 : ((distance - strict) / by) + 1;
    };
    loop.most = rounds(end->high() - start->low(), step->low());
    loop.least = rounds(end->low() - start->high(), step->high());
    return true;
  }

  // Of the members, or of their negatives.
  static std::optional<Range> hull(const ValueSet& set, bool positive) {
    Range all = Range::top();
    for (const Datum& datum : set.values()) {
      if (datum.channel || datum.number > largest_counted_value || datum.number < -largest_counted_value)
        return {};
      const std::int64_t number = positive ? datum.number : -datum.number;
      all.meet({number, number});
    }
    return all == Range::top() ? std::nullopt : std::optional(all);
  }

  bool single_entry(const CountedLoop& loop) const {
    for (std::uint32_t node = loop.head; node <= loop.last; ++node) {
      for (const std::uint32_t arc : flow_.arcs_into[node]) {
        const std::uint32_t from = flow_.arcs[arc].from;
        if (node == loop.head ? from != loop.last && (from != node - 1 || flow_.arcs[arc].test != none)
                              : from < loop.head || from > loop.last)
          return false;
      }
    }
    return true;
  }

  ValueSet on_entry(const CountedLoop& loop, Variable variable) const {
    const Step& step = flow_.nodes[loop.head - 1].step;
    const bool after = step.has(Step::out_after);
    const State* const known = after ? values_.out(step.statement) : values_.in(step.statement);
    if (known == nullptr || !(after || step.has(Step::in_before))) return ValueSet::bottom();
    State state = *known;
    return after || step.action == none || analysis_.transfer(step.action, state) ? state[variable]
                                                                                  : ValueSet::bottom();
  }

  // What the loop's only change of the variable adds to it, if that runs once in each round.
  std::optional<Range> step_of(const CountedLoop& loop, Statement s, Variable variable, bool rises) const {
    const Step* only = nullptr;
    std::size_t changes = 0;
    for (std::uint32_t node = loop.head; node <= loop.last; ++node) {
      const Step& step = flow_.nodes[node].step;
      if (step.action == none) continue;
      effects_.for_each_changed(effects_[step.action], [&](Variable changed) {
        if (changed != variable) return;
        only = &step;
        ++changes;
      });
    }
    if (changes != 1) return {};
    const bool of_for = only->statement == s;
    if (!of_for && !once_a_round(only->statement, s)) return {};
    const Effect& effect = effects_[only->action];
    const State* const before = of_for ? values_.out(s + 1) : values_.in(only->statement);
    if (before == nullptr || effect.target != variable || effect.value == none) return {};
    const Op op = effects_.terms()[effect.value].op;
    if (op != Op::add && op != Op::subtract) return {};
    const auto is_counter = [&](Expression e) {
      return effects_.terms()[e].op == Op::variable && effects_.terms()[e].value == variable;
    };
    Expression own = effects_.left(effect.value);
    Expression by = Effects::right(effect.value);
    if (op == Op::add && is_counter(by)) std::swap(own, by);
    if (!is_counter(own)) return {};
    return hull(analysis_.local().evaluate(by, *before), rises == (op == Op::add));
  }

  bool once_a_round(Statement part, Statement loop) const {
    if (tree_.kind(part) != Kind::simple) return false;
    if (part != loop + 1 && (tree_.parent(part) != loop + 1 || tree_.kind(loop + 1) != Kind::sequence))
      return false;
    for (Statement s = loop + 1; s < tree_.end(loop); ++s) {
      const Statement target = tree_.kind(s) == Kind::jump ? tree_.target(s).statement : none;
      if (target > loop && target < tree_.end(loop)) return false;
    }
    return true;
  }

  const Tree& tree_;
  const Effects& effects_;
  const ProcessGraphs& flow_;
  const Connected<ValueSetFlow>& analysis_;
  const Solution<State>& values_;
};

}  // namespace

std::vector<CountedLoop> find_counted_loops(const Routes& routes, const ProcessGraphs& flow,
                                            std::uint32_t process, const Connected<ValueSetFlow>& analysis,
                                            const Solution<ValueSetFlow::Value>& values) {
  const Procedure& procedure = routes.program().procedures[process];
  const Tree& tree = procedure.tree;
  const LoopCounter counter(procedure, flow, analysis, values);
  const std::span<const Site> sites = routes.sites(process);
  std::vector<CountedLoop> loops;
  std::vector<Statement> open_ends;
  for (std::uint32_t node = flow.firsts[process]; node < flow.firsts[process + 1]; ++node) {
    const Step& step = flow.nodes[node].step;
    const Statement s = step.statement;
    if ((tree.kind(s) != Kind::for_loop && tree.kind(s) != Kind::while_loop) ||
        !step.has(tree.kind(s) == Kind::for_loop ? Step::test_before : Step::in_before))
      continue;
    while (!open_ends.empty() && open_ends.back() <= s) open_ends.pop_back();
    const auto site = std::ranges::lower_bound(sites, s, {}, &Site::statement);
    if (site == sites.end() || site->statement >= tree.end(s) || open_ends.size() == deepest_counted_loop)
      continue;
    open_ends.push_back(tree.end(s));
    CountedLoop loop{node, node};
    for (const std::uint32_t arc : flow.arcs_into[node]) loop.last = std::max(loop.last, flow.arcs[arc].from);
    // A goto to the test would begin a round without the step.
    const Step& closing = flow.nodes[loop.last].step;
    const bool closes =
        tree.kind(s) == Kind::for_loop
            ? closing.statement == s && closing.action == tree.step(s)
            : closing.statement == s + 1 && closing.has(Step::out_after) && !closing.has(Step::no_out);
    if (loop.last > node && closes && counter.count(loop, s)) loops.push_back(loop);
  }
  return loops;
}

}  // namespace nestflow::concurrent::detail
