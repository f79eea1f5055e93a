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

Routes resolve_routes(const Program& program) {
  Routes routes(program);
  if (!routes.dynamic()) return routes;
  const DirectSolution<ValueSetFlow> found = solve_directly<ValueSetFlow>(routes);
  for (std::uint32_t site = 0; site < found.channels.size(); ++site) {
    if (routes.sites()[site].computed)
      routes.restrict(site, found.channels[site].value_or(ChannelSet::top()));
  }
  return routes;
}

template DirectSolution<ConstantFlow> solve_directly(Routes, const ProcessSolver<ConstantFlow>&);
template DirectSolution<RangeFlow> solve_directly(Routes, const ProcessSolver<RangeFlow>&);
template DirectSolution<ValueSetFlow> solve_directly(Routes, const ProcessSolver<ValueSetFlow>&);
template SystemSolution<ConstantFlow> detail::solve_in_passes(const Routes&, bool);
template SystemSolution<RangeFlow> detail::solve_in_passes(const Routes&, bool);
template SystemSolution<ValueSetFlow> detail::solve_in_passes(const Routes&, bool);

}  // namespace nestflow::concurrent
