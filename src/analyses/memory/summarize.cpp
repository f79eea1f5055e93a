// Draws a function's summary from its text.
#include <algorithm>
#include <map>
#include <optional>
#include <set>

#include "analyses/memory/action_sets.hpp"
#include "analyses/memory/linker.hpp"
#include "analyses/paths/feasible_paths.hpp"

namespace nestflow {
namespace {

// A parameter through which more fields are read or written counts as read nowhere and written everywhere.
constexpr std::size_t most_extents = 64;
// Each constant result that is tried costs a solve.
constexpr std::size_t most_results_tried = 6;

bool overlap(const Extent& a, const Extent& b) {
  return a.size == 0 || b.size == 0 || (a.offset < b.offset + b.size && b.offset < a.offset + a.size);
}

Extent extent_of(const Touch& touch) {
  return touch.at.precision == Pointee::Precision::exact ? Extent{touch.at.offset, touch.size} : Extent{};
}

bool is_write(const Touch& touch) { return touch.kind >= Access::Kind::possible_write; }

bool are_few(const IntervalSet& values) {
  return values.pieces().size() <= most_results_tried && values.hull() != Range::top() &&
         std::ranges::all_of(values.pieces(), [](const Range& piece) {
           return static_cast<std::uint64_t>(piece.high()) - static_cast<std::uint64_t>(piece.low()) <
                  most_results_tried;
         });
}

class Summarizer {
 public:
  Summarizer(const Procedure& procedure, const Program& program, const CalleeSummaries& callees,
             const Touches& touches)
      : procedure_(procedure),
        effects_(procedure.effects),
        program_(program),
        callees_(callees),
        touches_(touches) {
    const Tree& tree = procedure.tree;
    for (Statement s = 0; s < tree.size(); ++s) {
      if (tree.kind(s) != Kind::jump) continue;
      may_stop_ |= tree.target(s).statement == none;
      if (tree.target(s) == procedure_exit && effects_[tree.action(s)].value != none)
        returns_.emplace(tree.action(s), s);
    }
  }

  FunctionSummary summarize() {
    const Symbol& symbol = program_.symbols[procedure_.symbol];
    summary_ = {.name = procedure_.name,
                .purity = symbol.purity,
                .defined = true,
                .can_return = !symbol.ends_analysis};
    find_results();
    find_returning_arguments();
    find_returned_parameter();
    if (symbol.returns_nonnull || stops_before_returning_null())
      summary_.results = summary_.results & ~IntervalSet::of(0);
    if (symbol.purity == Symbol::Purity::impure && !may_stop_ && only_reads())
      summary_.purity = Symbol::Purity::pure;
    for (Variable v = 0; v < procedure_.parameters; ++v) {
      const Storage& storage = procedure_.storage[v];
      if (effects_.type(v).kind() != Type::Kind::pointer || storage.end != storage.first + 1) continue;
      summary_.parameters.resize(storage.parameter + 1);
      summary_.parameters.back() =
          pointer_use(v, storage.parameter < symbol.parameters.size() &&
                             symbol.parameters[storage.parameter] == Symbol::Use::reads);
    }
    return std::move(summary_);
  }

 private:
  FeasiblePaths& paths() {
    return paths_ ? *paths_ : paths_.emplace(procedure_, callees_, Budget::for_summary(procedure_.tree));
  }

  // An `unknown` may be the read of a volatile object.
  bool only_reads() const {
    for (Action action = 0; action < effects_.actions(); ++action) {
      const Expression place = effects_[action].place;
      if (place != none && effects_.terms()[place].op == Op::load) return false;
    }
    return std::ranges::none_of(effects_.terms(), [&](const Term& term) {
      const bool calls = term.op == Op::call || term.op == Op::call_indirect;
      return term.op == Op::unknown || (calls && callees_.of(term)->purity == Symbol::Purity::impure);
    });
  }

  // What is assigned to each variable and temporary, on any path. It lacks the variables that may change in
  // other ways.
  using Definitions = std::map<std::pair<Op, std::int64_t>, std::vector<Expression>>;

  Definitions find_definitions() const {
    Definitions definitions;
    std::vector<bool> unknown(effects_.variables());
    std::fill_n(unknown.begin(), procedure_.parameters, true);
    for (Action action = 0; action < effects_.actions(); ++action) {
      const Effect& effect = effects_[action];
      if (effect.role == Role::declaration) continue;
      if (effect.target != none) definitions[{Op::variable, effect.target}].push_back(effect.value);
      if (effect.place != none && effects_.terms()[effect.place].op == Op::temporary)
        definitions[{Op::temporary, effects_.terms()[effect.place].value}].push_back(effect.value);
      for (const Access& access : effects_.accesses(effect)) {
        for (Variable v = access.first; access.changes() && v < access.end; ++v) unknown[v] = true;
      }
    }
    for (Variable v = 0; v < unknown.size(); ++v) {
      if (unknown[v]) definitions.erase({Op::variable, v});
    }
    return definitions;
  }

  // The values of what flows into these expressions through copies. A conversion that may change values is
  // looked through if none that it gets does.
  IntervalSet copied_values(std::vector<Expression> pending, const Definitions& definitions, bool converted) {
    std::set<const Definitions::value_type*> followed;
    IntervalSet all;
    while (!pending.empty()) {
      const Expression e = pending.back();
      pending.pop_back();
      const Term& term = effects_.terms()[e];
      const auto defined = definitions.find({term.op == Op::assigned ? Op::variable : term.op, term.value});
      if (defined != definitions.end()) {
        if (followed.insert(&*defined).second)
          pending.insert(pending.end(), defined->second.begin(), defined->second.end());
      } else if (term.op == Op::select) {
        pending.insert(pending.end(), {e - 1, effects_.left(e)});
      } else if (term.op == Op::convert && keeps_values(effects_.terms()[e - 1].type, term.type)) {
        pending.push_back(e - 1);
      } else {
        IntervalSet values = term.op == Op::integer ? IntervalSet::of(term.value)
                                                    : paths().solver().values(paths().solver().number(e));
        if (term.op == Op::convert && !converted && term.type.is_integral() &&
            effects_.terms()[e - 1].type.is_integral() && paths().budget().spend(effects_.actions())) {
          const IntervalSet operand = copied_values({e - 1}, definitions, true);
          if (!operand.empty() && values.includes(operand)) values = operand;
        }
        if (!converted && are_few(values)) constants_ = constants_ | values;
        all = all | values;
      }
    }
    return all;
  }

  void find_results() {
    if (returns_.empty()) return;
    std::vector<Expression> returned;
    // A configuration may leave some of them under a constant condition.
    for_each_made_before(procedure_.tree, 1, {}, [&](Action action, const FactSet& /*made*/) {
      if (returns_.contains(action)) returned.push_back(effects_[action].value);
    });
    const IntervalSet results = copied_values(std::move(returned), find_definitions(), false);
    if (!results.empty())
      summary_.results = results.pieces().size() > most_extents ? results.hull() : results;
  }

  void find_returned_parameter() {
    if (returns_.empty()) return;
    const auto result = [&](const auto& entry) { return effects_.terms()[effects_[entry.first].value]; };
    const auto v = static_cast<Variable>(result(*returns_.begin()).value);
    bool same = std::ranges::all_of(returns_, [&](const auto& entry) {
      return result(entry).op == Op::variable && result(entry).value == v && v < procedure_.parameters;
    });
    for (Action action = 0; same && action < effects_.actions(); ++action)
      effects_.for_each_changed(effects_[action], [&](Variable changed) { same &= changed != v; });
    if (same && procedure_.storage[v].end == procedure_.storage[v].first + 1)
      summary_.returned_parameter = procedure_.storage[v].parameter;
  }

  // As `xmalloc` does.
  bool stops_before_returning_null() {
    if (!may_stop_ || returns_.empty() || !summary_.can_return || !summary_.results.contains(0) ||
        effects_.terms()[effects_[returns_.begin()->first].value].type.kind() != Type::Kind::pointer) {
      return false;
    }
    const IntervalSet null = IntervalSet::of(0);
    PathQuery query;
    for (const auto& entry : returns_)
      query.goals.push_back({entry.first, effects_[entry.first].value, &null});
    return paths().solve(query).impossible();
  }

  void find_returning_arguments() {
    const Tree& tree = procedure_.tree;
    for (Statement s = 0; s < tree.size() && !may_stop_; ++s) {
      may_stop_ = tree.kind(s) == Kind::endless_loop;
    }
    may_stop_ = may_stop_ || std::ranges::any_of(effects_.terms(), [&](const Term& term) {
                  const FunctionSummary* callee = term.op == Op::call ? callees_.of(term) : nullptr;
                  return callee != nullptr && (!callee->can_return || !callee->returns_only_if.empty());
                });
    if (!may_stop_) return;
    const PathCondition at_entry = paths().solve({});
    if (at_entry.impossible()) summary_.can_return = false;
    if (summary_.can_return) summary_.returns_only_if = on_arguments(at_entry.alternatives());
  }

  // What each of these conditions at the entry implies.
  ArgumentConstraints on_arguments(std::span<const Conjunction> alternatives) {
    ConstraintSolver& solver = paths().solver();
    std::map<ValueNumber, std::uint32_t> arguments;
    ArgumentConstraints implied;
    for (Variable v = 0; v < procedure_.parameters; ++v) {
      const Storage& storage = procedure_.storage[v];
      if (!effects_.type(v).is_integral() || storage.end != storage.first + 1) continue;
      const ValueNumber parameter = solver.variable(v);
      arguments.emplace(parameter, storage.parameter);
      IntervalSet values;
      for (const Conjunction& alternative : alternatives)
        values = values | solver.values(parameter, alternative);
      if (!values.includes(interval::all(effects_.type(v))))
        implied.push_back({storage.parameter, none, values});
    }
    for (const Constraint& related : alternatives.front().constraints) {
      if (!arguments.contains(related.subject) || !arguments.contains(related.other)) continue;
      IntervalSet signs;
      for (const Conjunction& alternative : alternatives) {
        const IntervalSet* stated = alternative.find(related.subject, related.other);
        signs = signs | (stated == nullptr ? IntervalSet::all() : *stated);
      }
      if (!signs.includes(Range(-1, 1)))
        implied.push_back({arguments.at(related.subject), arguments.at(related.other), signs});
    }
    return implied;
  }

  PointerUse pointer_use(Variable parameter, bool to_const) {
    std::vector<Touch> own;
    const std::uint32_t object = effects_.variables() + procedure_.storage[parameter].parameter;
    std::ranges::copy_if(touches_.list, std::back_inserter(own),
                         [&](const Touch& touch) { return touch.at.object == object; });
    PointerUse use{.escapes = false, .may_read = false, .assigns = false, .writes = {}};
    std::set<Extent> written;
    for (const Touch& touch : own) {
      use.escapes |= !touch.kind;
      use.may_read |= !is_write(touch);
      if (is_write(touch)) written.insert(extent_of(touch));
    }
    use.writes.assign(written.begin(), written.end());
    if (use.escapes || written.size() > most_extents) use.writes = {Extent{}};
    use.only_reads = to_const || use.writes.empty();
    find_reads(own, use);
    if (!use.escapes && !use.writes.empty() && use.reads.empty()) find_skipping_results(own, use);
    return use;
  }

  void find_reads(std::span<const Touch> own, PointerUse& use) const {
    std::vector<Extent> extents;
    std::vector<Position> positions;
    std::vector<ActionFact> reads;
    for (const Touch& touch : own) {
      if (touch.kind != Access::Kind::read ||
          std::ranges::binary_search(procedure_.idioms.idle_reads, touch.action))
        continue;
      const auto fact = static_cast<Fact>(std::ranges::find(extents, extent_of(touch)) - extents.begin());
      if (fact == most_extents) continue;
      if (fact == extents.size()) {
        extents.push_back(extent_of(touch));
        positions.push_back(touch.position);
      }
      // What a `&&`, `||` or `?:` may skip is not read on every path.
      const bool guarded = std::ranges::any_of(effects_.terms(effects_[touch.action]), [](const Term& term) {
        return term.op == Op::logical_and || term.op == Op::logical_or || term.op == Op::select;
      });
      if (!guarded) reads.emplace_back(touch.action, fact);
    }
    if (reads.empty() || !summary_.can_return) return;
    std::vector<ActionFact> ends;
    for (const Touch& touch : own) {
      for (Fact fact = 0; (is_write(touch) || !touch.kind) && fact < extents.size(); ++fact) {
        if (!touch.kind || overlap(extent_of(touch), extents[fact])) ends.emplace_back(touch.action, fact);
      }
    }
    // A callee of the same action may assign it first.
    std::erase_if(reads, [&](const ActionFact& read) {
      return effects_[read.first].place == none &&
             std::ranges::find(std::ranges::equal_range(ends, read.first, {}, &ActionFact::first), read) !=
                 std::ranges::upper_bound(ends, read.first, {}, &ActionFact::first);
    });
    anticipated_at_entry(procedure_.tree, extents.size(), reads, ends).for_each([&](Fact fact) {
      if (use.reads.empty() && positions[fact].line != 0)
        use.read_at = program_.sources.locate(positions[fact]);
      use.reads.push_back(extents[fact]);
    });
  }

  // A test for a null argument is a defence, and no failure that callers must reckon with.
  bool needs_null_argument(const Conjunction& at_entry) {
    for (Variable v = 0; v < procedure_.parameters; ++v) {
      if (effects_.type(v).kind() != Type::Kind::pointer) continue;
      if (paths().solver().values(paths().solver().variable(v), at_entry) == IntervalSet::of(0)) return true;
    }
    return false;
  }

  // Only where the result tells the caller: some result must mean that the function has assigned.
  void find_skipping_results(std::span<const Touch> own, PointerUse& use) {
    if (returns_.empty() || !constants_.contains(0) || summary_.results.single()) return;
    PathQuery query{.assignment = [&](Action action) {
      Assignment assignment;
      for (const Touch& touch : std::ranges::equal_range(own, action, {}, &Touch::action)) {
        if (!is_write(touch)) continue;
        const Passing passing = passing_of(effects_, effects_[action], touch.by, callees_);
        if (passing.use == nullptr || passing.use->skipped_for.empty())
          return Assignment{Assignment::Kind::assigns};
        assignment = {Assignment::Kind::assigns, passing.use, passing.call};
      }
      return assignment;
    }};
    // The conditions at the entry under which it gives such a result and has not assigned.
    const auto skipping = [&](const IntervalSet& results, Action only = none) {
      query.goals.clear();
      for (const auto& entry : returns_) {
        if (only == none || only == entry.first)
          query.goals.push_back({entry.first, effects_[entry.first].value, &results});
      }
      std::vector<Conjunction> at_entry = paths().solve(query).take();
      std::erase_if(at_entry, [&](const Conjunction& c) { return needs_null_argument(c); });
      return at_entry;
    };
    const auto skips = [&](const IntervalSet& results, Action only = none) {
      return !skipping(results, only).empty();
    };
    const IntervalSet zero = IntervalSet::of(0);
    if (skips(zero)) {
      if (!skips(~zero)) use.skipped_for = zero;
    } else {
      // A caller that heeds errors heeds -1, so that stands for the errors which are not constants.
      const IntervalSet failures = ((constants_ | IntervalSet::of(-1)) & ~zero) & summary_.results;
      std::size_t tried = 0;
      for (const Range& piece : failures.pieces()) {
        for (std::int64_t result = piece.low(); tried++ < most_results_tried; ++result) {
          if (skips(IntervalSet::of(result))) use.skipped_for.add({result, result});
          if (result == piece.high()) break;
        }
      }
    }
    if (!paths().budget().spend()) use.skipped_for = {};
    if (use.skipped_for.empty()) return;
    if (const std::vector<Conjunction> at_entry = skipping(use.skipped_for); !at_entry.empty())
      use.skips_only_if = on_arguments(at_entry);
    std::size_t tried = 0;
    for (auto entry = returns_.begin(); entry != returns_.end() && tried++ < most_results_tried; ++entry) {
      if (!skips(use.skipped_for, entry->first)) continue;
      const Position start = procedure_.statements[entry->second].start;
      use.skipped_at = program_.sources.locate(
          start.line != 0 ? start : procedure_.statements[procedure_.tree.parent(entry->second)].start);
      break;
    }
  }

  const Procedure& procedure_;
  const Effects& effects_;
  const Program& program_;
  const CalleeSummaries& callees_;
  const Touches& touches_;
  std::map<Action, Statement> returns_;  // those with a value
  bool may_stop_ = false;
  IntervalSet constants_;  // among the results
  std::optional<FeasiblePaths> paths_;
  FunctionSummary summary_;
};

}  // namespace

FunctionSummary summarize_function(const Procedure& procedure, const Program& program,
                                   const CalleeSummaries& callees, const Touches& touches) {
  return Summarizer(procedure, program, callees, touches).summarize();
}

}  // namespace nestflow
