#include "nestflow/concurrent/value_flow.hpp"

namespace nestflow::concurrent {

ChannelSet channels_in(const ValueSet& values) {
  ChannelSet channels = values.everything() ? ChannelSet::bottom() : ChannelSet::top();
  for (const Datum& datum : values.values()) {
    if (datum.channel) channels.insert(static_cast<std::uint32_t>(datum.number));
  }
  return channels;
}

ChannelSet channels_in(const Constant& constant) {
  if (const Datum* const datum = constant.value()) return channels_in(ValueSet{*datum});
  return constant == Constant::bottom() ? ChannelSet::bottom() : ChannelSet::top();
}

Routes resolve_routes(const Program& program, std::shared_ptr<const ProcedureSummaries> summaries) {
  Routes routes(program, std::move(summaries));
  if (!routes.dynamic()) return routes;
  return solve_directly<ValueSetFlow>(std::move(routes)).mail.routes();
}

template DirectSolution<ConstantFlow> solve_directly(Routes, const ProcessSolver<ConstantFlow>&);
template DirectSolution<RangeFlow> solve_directly(Routes, const ProcessSolver<RangeFlow>&);
template DirectSolution<ValueSetFlow> solve_directly(Routes, const ProcessSolver<ValueSetFlow>&);
template class detail::Passes<ConstantFlow>;
template class detail::Passes<RangeFlow>;
template class detail::Passes<ValueSetFlow>;

}  // namespace nestflow::concurrent
