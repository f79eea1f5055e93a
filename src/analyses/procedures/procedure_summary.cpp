// Results are summarized first, since they decide what is reached. Side effects then cost no solving: a
// change in them that went round a cycle of calls would otherwise solve each member again.
#include "nestflow/analyses/procedure_summary.hpp"

#include <algorithm>
#include <utility>

#include "analyses/affine/result_form.hpp"
#include "analyses/procedures/side_effects.hpp"
#include "nestflow/analyses/interprocedural.hpp"

namespace nestflow {

detail::RangeSolution detail::solve_ranges(const Tree& tree, const Ranges& ranges) {
  return solve(tree, ranges);
}

bool ResultSummary::meet(const ResultSummary& other) {
  if (!other.can_return) return false;
  if (!can_return) {
    *this = other;
    return true;
  }
  const bool loses_form = result && result != other.result;
  if (loses_form) result.reset();
  const bool loses_constant = constant.meet(other.constant);
  return range.meet(other.range) || loses_constant || loses_form;
}

void ResultSummary::widen(const ResultSummary& lower) {
  Range widened = range;
  widened.widen(lower.range);
  *this = lower;
  range = widened;
}

namespace {

bool has_only_nest(const Procedure& procedure) {
  if (procedure.symbol != none) return false;
  const Tree& tree = procedure.tree;
  for (Statement s = 0; s < tree.size(); ++s) {
    if (tree.kind(s) > Kind::custom || (tree.kind(s) == Kind::jump && tree.target(s).statement == none))
      return false;
  }
  const Effects& effects = procedure.effects;
  return effects.accesses().empty() && std::ranges::all_of(effects.terms(), [](const Term& term) {
           return term.op <= Op::call && term.type == Type{};
         });
}

// The meet of what the exits return. A procedure that gives no value returns 0.
template <class Domain>
Domain::Value returned(const Effects& effects, std::span<const ProcedureExit> exits,
                       const ValueAnalysis<Domain>& analysis,
                       const Solution<MapLattice<typename Domain::Value>>& solution) {
  auto value = Domain::Value::top();
  for (const ProcedureExit& exit : exits) {
    const auto* const state = solution.at(exit.before);
    if (state == nullptr) continue;
    const Expression top = exit.action == none ? none : effects[exit.action].value;
    value.meet(top == none ? Domain::of({}) : analysis.evaluate(top, *state));
  }
  return value;
}

}  // namespace

struct ProcedureSummaries::State {
  // Like `SummaryResults`, but it stays valid when the owner moves.
  template <class Domain>
  struct Results final : CallResults<typename Domain::Value> {
    using Element = typename Domain::Value;

    explicit Results(const State& of) : state(of) {}
    Element result(const Term& call, std::span<const Element> arguments) const override {
      const std::uint32_t callee = state.callee(call, arguments.size());
      return callee != none ? state.results[callee].template yield<Domain>(arguments) : Element::bottom();
    }

    bool may_return(const Term& call) const override {
      const std::uint32_t callee = state.graph.callee(call);
      return callee == none || state.results[callee].can_return;
    }

    const State& state;
  };

  explicit State(const Program& of) : program(of), graph(of), own(graph.size()), combined(graph.size()) {
    parameters.reserve(graph.size());
    for (const Procedure& procedure : program.procedures) parameters.push_back(procedure.parameters);
  }

  std::uint32_t callee(const Term& call, std::size_t arguments) const {
    const std::uint32_t called = graph.callee(call);
    return called != none && parameters[called] == arguments ? called : none;
  }

  // Also fills in `own`. On a cycle, the last call for a procedure sees the final results of its callees.
  ResultSummary summarize_result(const ProcedureSummaries& owner, std::uint32_t index) {
    const Procedure& procedure = program.procedures[index];
    if (procedure.process || !has_only_nest(procedure)) {
      own[index] = {SideEffects::bottom()};
      return {true, Constant::bottom(), Range::bottom()};
    }
    const Ranges ranges(procedure.effects, &range_results);
    const detail::RangeSolution solution = detail::solve_ranges(procedure.tree, ranges);
    own[index] = detail::own_effects(program, procedure, owner, ranges, solution);
    const std::vector<ProcedureExit> exits = procedure_exits(procedure.tree);
    ResultSummary summary{true, Constant::bottom(), returned(procedure.effects, exits, ranges, solution)};
    if (summary.range == Range::top()) return ResultSummary::top();

    summary.result = detail::result_form(procedure, exits, owner, solution);
    if (summary.result && summary.result->terms.empty()) {
      summary.range.join({summary.result->constant, summary.result->constant});
      if (summary.range == Range::top()) return ResultSummary::top();
    }
    if (summary.range.low() == summary.range.high()) {
      summary.constant = ConstantDomain::of({summary.range.low()});
      if (!summary.result) summary.result = {.constant = summary.range.low()};
    } else if (summary.range == Range::bottom() && !program.channels.empty()) {
      const Constants constants(procedure.effects, &constant_results);
      summary.constant = returned(procedure.effects, exits, constants, solve(procedure.tree, constants));
      if (summary.constant == Constant::top()) return ResultSummary::top();
    }
    return summary;
  }

  SideEffects summarize_effects(std::uint32_t index) const {
    SideEffects all = own[index].effects;
    for (const std::uint32_t called : own[index].callees) {
      all.meet(effects[called]);
      if (graph.component(called) == graph.component(index))
        all.meet({.can_fail = true, .surely_ends = false});
    }
    return all;
  }

  void combine(std::uint32_t index) { combined[index] = {results[index], effects[index]}; }

  const Program& program;
  CallGraph graph;
  Summaries<ResultSummary> results{graph};
  Summaries<SideEffects> effects{graph};
  std::vector<std::uint32_t> parameters;
  std::vector<detail::OwnEffects> own;
  std::vector<ProcedureSummary> combined;
  Results<ConstantDomain> constant_results{*this};
  Results<RangeDomain> range_results{*this};
};

ProcedureSummaries::ProcedureSummaries(const Program& program, unsigned threads)
    : state_(std::make_unique<State>(program)) {
  state_->results.solve([&](std::uint32_t index) { return state_->summarize_result(*this, index); }, threads);
  state_->effects.solve([&](std::uint32_t index) { return state_->summarize_effects(index); });
  for (std::uint32_t index = 0; index < graph().size(); ++index) state_->combine(index);
}

ProcedureSummaries::ProcedureSummaries(ProcedureSummaries&&) noexcept = default;
ProcedureSummaries& ProcedureSummaries::operator=(ProcedureSummaries&&) noexcept = default;
ProcedureSummaries::~ProcedureSummaries() = default;

std::vector<std::uint32_t> ProcedureSummaries::update(std::uint32_t edited) {
  State& state = *state_;
  std::vector<std::uint32_t> outdated = state.graph.update(edited, state.program);
  const std::uint32_t parameters = state.program.procedures[edited].parameters;
  if (std::exchange(state.parameters[edited], parameters) != parameters) {
    const auto callers = state.graph.callers(edited);
    outdated.insert(outdated.end(), callers.begin(), callers.end());
  }
  const std::vector<std::uint32_t> solved = state.results.update(
      outdated, [&](std::uint32_t index) { return state.summarize_result(*this, index); });
  std::vector<std::uint32_t> made =
      state.effects.update(solved, [&](std::uint32_t index) { return state.summarize_effects(index); });
  for (const std::uint32_t index : made) state.combine(index);
  return made;
}

const Program& ProcedureSummaries::program() const { return state_->program; }
const CallGraph& ProcedureSummaries::graph() const { return state_->graph; }

const ProcedureSummary& ProcedureSummaries::operator[](std::size_t procedure) const {
  return state_->combined[procedure];
}

const ProcedureSummary* ProcedureSummaries::of_call(const Effects& effects, Expression call) const {
  std::size_t arguments = 0;
  detail::for_each_operand(effects, call, [&](Expression /*argument*/) { ++arguments; });
  const std::uint32_t callee = state_->callee(effects.terms()[call], arguments);
  return callee != none ? &state_->combined[callee] : nullptr;
}

const ResultSummary* ProcedureSummaries::result_of(const Term& call, std::size_t arguments) const {
  const std::uint32_t callee = state_->callee(call, arguments);
  return callee != none ? &state_->results[callee] : nullptr;
}

bool ProcedureSummaries::may_return(const Term& call) const { return state_->range_results.may_return(call); }

template <>
const CallResults<Constant>* ProcedureSummaries::results<ConstantDomain>() const {
  return &state_->constant_results;
}

template <>
const CallResults<Range>* ProcedureSummaries::results<RangeDomain>() const {
  return &state_->range_results;
}

}  // namespace nestflow
