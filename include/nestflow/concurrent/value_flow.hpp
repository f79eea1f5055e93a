// Constants, ranges and values through channels.
#pragma once

#include <cstdint>
#include <memory>
#include <utility>

#include "nestflow/analyses/constants.hpp"
#include "nestflow/analyses/procedure_summary.hpp"
#include "nestflow/analyses/ranges.hpp"
#include "nestflow/concurrent/direct.hpp"
#include "nestflow/concurrent/reif.hpp"
#include "nestflow/concurrent/values.hpp"

namespace nestflow::concurrent {

/// The channels among a variable's values. O(`most_values`).
ChannelSet channels_in(const ValueSet& values);
ChannelSet channels_in(const Constant& constant);

/// The `MessageAnalysis` whose messages are values of `Domain`. It follows computed channels itself if there
/// is a `channels_in` for them; if not, it needs `resolve_routes` to be sharp. Each function
/// evaluates one expression at most.
template <ValueDomain Domain>
class ValueFlow : public ValueAnalysis<Domain> {
 public:
  using Message = typename Domain::Value;
  using Value = MapLattice<Message>;

  explicit ValueFlow(const Effects& effects, const ProcedureSummaries* summaries = nullptr)
      : ValueFlow(summaries != nullptr ? std::make_shared<const SummaryResults<Domain>>(*summaries) : nullptr,
                  effects) {}

  Message message(Action send, const Value& state) const {
    const Expression sent = (*actions_)[send].value;
    return sent == none ? Domain::of({}) : this->evaluate(sent, state);
  }
  void deliver(Action receive, const Message& received, Value& state) const {
    if (const Variable target = (*actions_)[receive].target; target != none) state.set(target, received);
  }
  Message stored(Action action, const Value& state) const {
    const Expression value = (*actions_)[action].value;
    return value == none ? Message::bottom() : this->evaluate(value, state);
  }
  static void load(Variable shared, const Message& held, Value& state) { state.set(shared, held); }
  static Message initial() { return Domain::of({}); }
  ChannelSet channels(Action action, const Value& state) const
    requires requires(const Message x) { channels_in(x); }
  {
    return channels_in(this->evaluate((*actions_)[action].channel, state));
  }

 private:
  ValueFlow(std::shared_ptr<const SummaryResults<Domain>> calls, const Effects& effects)
      : ValueAnalysis<Domain>(effects, calls.get()), actions_(&effects), calls_(std::move(calls)) {}

  const Effects* actions_;
  std::shared_ptr<const SummaryResults<Domain>> calls_;
};

/// `Constants`, `Ranges` and `Values` across processes.
using ConstantFlow = ValueFlow<ConstantDomain>;
using RangeFlow = ValueFlow<RangeDomain>;
using ValueSetFlow = ValueFlow<ValueSetDomain>;

/// Routes whose computed channels are what `Values` finds for them: none at a site that is never reached.
/// It costs that analysis if some channel is computed, and O(program) otherwise.
Routes resolve_routes(const Program& program, std::shared_ptr<const ProcedureSummaries> summaries = nullptr);

extern template DirectSolution<ConstantFlow> solve_directly(Routes, const ProcessSolver<ConstantFlow>&);
extern template DirectSolution<RangeFlow> solve_directly(Routes, const ProcessSolver<RangeFlow>&);
extern template DirectSolution<ValueSetFlow> solve_directly(Routes, const ProcessSolver<ValueSetFlow>&);
extern template class detail::Passes<ConstantFlow>;
extern template class detail::Passes<RangeFlow>;
extern template class detail::Passes<ValueSetFlow>;

}  // namespace nestflow::concurrent
