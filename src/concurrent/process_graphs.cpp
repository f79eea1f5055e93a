#include "nestflow/concurrent/detail/process_graphs.hpp"

#include <algorithm>
#include <numeric>

namespace nestflow::concurrent::detail {

ProcessGraphs::ProcessGraphs(const Routes& routes) : offers(routes.sites().size()) {
  const std::vector<Procedure>& procedures = routes.program().procedures;
  std::size_t statements = routes.sites().size();
  for (const Procedure& procedure : procedures) statements += procedure.tree.size();
  nodes.reserve(2 * statements);
  arcs.reserve(2 * statements);
  FlowGraph graph;
  for (std::uint32_t process = 0; process < procedures.size(); ++process) {
    graph.assign(procedures[process].tree);
    add(routes, process, graph);
  }
  arcs_from.assign(size(), arcs.size(), [&](std::uint32_t k) { return std::pair(arcs[k].from, k); });
  arcs_into.assign(size(), arcs.size(), [&](std::uint32_t k) { return std::pair(arcs[k].to, k); });
}

void ProcessGraphs::add(const Routes& routes, std::uint32_t process, const FlowGraph& graph) {
  const std::span<const std::uint32_t> sites = routes.sites_by_action(process);
  std::vector<std::uint32_t> blocks(graph.size());
  std::iota(blocks.begin(), blocks.end(), 0U);
  std::ranges::sort(blocks, {}, [&](std::uint32_t block) {
    return std::tuple(graph.steps(block).data(), graph.steps(block).size(), block);
  });

  std::vector<Adjacency::Pair> ends(blocks.size());
  for (const std::uint32_t block : blocks) {
    const std::uint32_t first = size();
    for (const Step& step : graph.steps(block)) {
      const std::uint32_t site = sites.empty() || step.action == none ? none : sites[step.action];
      if (site == none) {
        nodes.push_back({process, step});
        continue;
      }
      offers[site] = size();
      nodes.push_back({process, {step.statement, none, Step::in_before}, site});
      nodes.push_back({process, {step.statement, step.action, Step::out_after}, site});
    }
    if (size() == first)
      nodes.push_back({process, {size() > firsts.back() ? nodes.back().step.statement : 0}});
    for (std::uint32_t node = first + 1; node < size(); ++node) arcs.push_back({node - 1, node});
    ends[block] = {first, size() - 1};
  }
  for (const Arc& arc : graph.arcs()) {
    arcs.push_back({ends[arc.from].second, ends[arc.to].first, arc.test, arc.arm});
  }
  starts.push_back(ends[0].first);
  firsts.push_back(size());
}

}  // namespace nestflow::concurrent::detail
