// Replaces the steps of a counter by its final value, and a loop that only counts by the final value of its
// own counter.
#include <algorithm>
#include <map>

#include "optimize/rewrites/induction.hpp"
#include "optimize/rewrites/motion.hpp"
#include "optimize/rewrites/wording.hpp"

namespace nestflow::optimize {
namespace {

// Where a counter s takes a stride c each time that k takes 1, `s - c * k` stays as it is. So the loop need
// not keep s: it subtracts `c * k` before it, and adds that after it and wherever it reads s.
class CounterRemover {
 public:
  CounterRemover(Editor& editor, std::span<const Counter> counters)
      : editor_(editor),
        outline_(editor.outline()),
        build_(editor.build),
        loop_(counters[0].loop),
        counters_(counters) {}

  void run() {
    // Taking a counter out can cost as much as three of its steps.
    if (outline_.is_entered(loop_) || outline_.is_goto_target(loop_) || is_brief(editor_, loop_, 3)) return;
    if (outline_.tree().kind(loop_) == Kind::for_loop) {
      const Effect start = editor_.effect({loop_});
      if (start.target != none && outline_.assignments(start.target, loop_, end()).size() == 1 &&
          editor_.expressions().is_safe_integer(start.value)) {
        offer({loop_, Site::Part::step});
      }
    }
    // One that the loop reads must stay anyway.
    for (const bool read : {true, false}) {
      for (const Counter& counter : counters_) {
        if (counter.steps.size() == 1 && is_read(counter) == read) offer({counter.steps[0]});
      }
    }
    for (const Counter& counter : counters_) take_out(counter);
  }

 private:
  // A step of 1 that is its variable's only one, and its place in the text.
  struct Unit : Step {
    Statement place;
  };

  Statement end() const { return outline_.tree().end(loop_); }
  std::optional<Step> step_at(Site site) const {
    return step_of(editor_, editor_.effects[outline_.action(site)]);
  }
  bool is_one(Expression e) const { return editor_.term(e).op == Op::integer && editor_.term(e).value == 1; }
  bool is_read(const Counter& counter) const {
    return outline_.readers(counter.variable, loop_, end()).size() > counter.steps.size();
  }

  void offer(Site site) {
    const std::optional<Step> step = step_at(site);
    if (step && is_one(step->stride))
      units_.emplace(outline_.region(site),
                     Unit{*step, site.part == Site::Part::step ? end() : site.statement});
  }

  // Whether the loop reads a counter once, where both it and the unit have stepped or neither has. That read
  // then takes one operation more, and the step took two.
  bool can_be_read_off(const Counter& counter, const Unit& unit) const {
    const auto readers = outline_.readers(counter.variable, loop_, end());
    const Statement step = counter.steps[0], reader = readers[0] == step ? readers[1] : readers[0];
    return counter.steps.size() == 1 && readers.size() == 2 && is_one(step_at({step})->stride) &&
           outline_.runs_every_round(step) && !outline_.is_loop(reader) && outline_.loop(reader) == loop_ &&
           (reader < step) == (reader < unit.place);
  }

  // Takes out the steps that keep pace with one unit counter, as the sum of their strides.
  void take_out(const Counter& counter) {
    const Unit* unit = nullptr;
    std::optional<Operand> stride;
    bool down = false;
    for (const Statement s : counter.steps) {
      const Step step = *step_at({s});
      const auto found = units_.find(outline_.region({s}));
      if (outline_.loop(s) != loop_ || found == units_.end() || found->second.variable == counter.variable ||
          (unit != nullptr && unit != &found->second) ||
          editor_.expressions().numbers()[step.stride] == none ||
          outline_.changes(step.stride, loop_, end()) ||
          (is_read(counter) && !can_be_read_off(counter, found->second))) {
        continue;
      }
      unit = &found->second;
      if (!stride) down = step.down;
      const Operand own = editor_.copy(step.stride);
      stride = stride ? build_.binary(step.down == down ? Op::add : Op::subtract, *stride, own) : own;
      editor_.remark(s, [&] {
        return std::pair(name_of(editor_, s) + " gives way to its final value",
                         "it keeps pace with " + editor_.draft.name(unit->variable));
      });
      editor_.erase(s);
    }
    if (stride) compensate(counter, *stride, down != unit->down, unit->variable);
  }

  void compensate(const Counter& taken, Operand stride, bool opposed, Variable unit) {
    const Variable counter = taken.variable;
    const auto moved = [&](bool back, Operand rounds) {
      const bool one = build_.term(stride).op == Op::integer && build_.term(stride).value == 1;
      const Operand distance = one ? rounds : build_.binary(Op::multiply, stride, rounds);
      return build_.binary(back ? Op::subtract : Op::add, build_.variable(counter), distance);
    };
    const Effect start = editor_.effect({loop_});
    const Operand first = start.target == unit ? editor_.copy(start.value) : build_.variable(unit);
    Operand last = build_.variable(unit);
    const bool literal = build_.term(first).op == Op::integer;
    if (!literal || build_.term(first).value != 0) {
      if (literal && !is_read(taken)) {
        last = build_.binary(Op::subtract, last, first);
      } else {
        editor_.insert_before(loop_, counter, moved(!opposed, first));
      }
    }
    editor_.insert_after(loop_, counter, moved(opposed, last));
    for (const Statement reader : outline_.readers(counter, loop_, end())) {
      if (std::ranges::binary_search(taken.steps, reader)) continue;
      editor_.set_action(
          {reader}, editor_.rewritten(editor_.action({reader}), [&](Expression e, Operand same) {
            const bool reads = editor_.term(e).op == Op::variable && variable_of(editor_.term(e)) == counter;
            return reads ? build_.binary(opposed ? Op::subtract : Op::add, same, build_.variable(unit))
                         : same;
          }));
    }
  }

  Editor& editor_;
  const Outline& outline_;
  ExpressionBuilder& build_;
  Statement loop_;
  std::span<const Counter> counters_;
  std::map<std::uint32_t, Unit> units_;  // by region
};

// The step of a loop that does nothing else.
std::optional<Site> only_step(const Editor& editor, Statement loop) {
  const Tree& tree = editor.outline().tree();
  if (tree.kind(loop) == Kind::until_loop || editor.outline().is_entered(loop)) return std::nullopt;
  std::optional<Site> step;
  if (tree.kind(loop) == Kind::for_loop) step = {loop, Site::Part::step};
  for (Statement s = loop + 1; s < tree.end(loop); ++s) {
    if (!editor.exists(s)) return std::nullopt;
    if (editor.kind(s) == "block" || editor.kind(s) == "skip") continue;
    if (step || editor.kind(s) != "assign") return std::nullopt;
    step = {s};
  }
  return step;
}

void remove_empty_loop(Editor& editor, const Values& values, Statement s) {
  const std::optional<Site> step = only_step(editor, s);
  const std::optional<CountedLoop> loop = step ? counted_loop(editor, s, editor.effect(*step)) : std::nullopt;
  if (!loop) return;
  const Action test = editor.outline().tree().test(s);
  if (!loop->ends(values.ranges.evaluate(loop->limit, values.before(test).ranges))) return;
  const Effect start = editor.effect({s});
  const bool is_for = step->statement == s;
  const Term first = editor.term(start.value), limit = editor.term(loop->limit);
  const bool constant = is_for && first.op == Op::integer && limit.op == Op::integer;
  if (!constant && loop->stride != 1) return;

  const auto [variable, stride, down] = loop->step;
  editor.remark(s, [&, counter = variable] {
    return std::pair(name_of(editor, s) + " gives way to the final value of " + editor.draft.name(counter),
                     "it only counts, and surely ends");
  });
  ExpressionBuilder& build = editor.build;
  const Op onward = down ? Op::subtract : Op::add;
  if (constant)
    return editor.replace(s, variable,
                          build.integer(loop->after(first.value, loop->rounds(first.value, limit.value))));
  if (is_for) editor.insert_before(s, variable, editor.copy(start.value));
  const Op before = loop->inclusive ? Op::less_equal : Op::less;
  const Operand bound = editor.copy(loop->limit);
  editor.replace_by_if(s, build.binary(down ? mirrored(before) : before, build.variable(variable), bound),
                       variable, loop->inclusive ? build.binary(onward, bound, build.integer(1)) : bound);
}

}  // namespace

void compute_final_values(Editor& editor) {
  const Values& values = editor.values();
  const std::vector<Counter> counters = counters_of(editor);
  // Of two loops, one inside the other, only one is changed in a round: the other's counters may have moved.
  Statement changed_until = 0;
  for (auto first = counters.begin(); first != counters.end();) {
    const auto end = std::ranges::upper_bound(counters, first->loop, {}, &Counter::loop);
    const std::size_t edits = editor.edits();
    if (first->loop >= changed_until) CounterRemover(editor, {first, end}).run();
    if (editor.edits() != edits) changed_until = editor.outline().tree().end(first->loop);
    first = end;
  }
  for (Statement s = 1; s < editor.outline().size(); ++s) {
    if (editor.outline().is_loop(s)) remove_empty_loop(editor, values, s);
  }
}

}  // namespace nestflow::optimize
