#include "nestflow/graph/flow_graph.hpp"

#include <algorithm>
#include <string>

namespace nestflow {

void FlowGraph::check_open() const {
  if (of_tree_) detail::fail("a flow graph made from a tree cannot be added to");
}

FlowGraph::Node FlowGraph::checked(Node node) const {
  check_open();
  if (node >= size()) detail::fail("the flow graph has no node " + std::to_string(node));
  return node;
}

FlowGraph::Node FlowGraph::add_node(std::span<const Action> actions) {
  using detail::Step;
  check_open();
  const Node node = size();
  std::vector<Step>& steps = layout_.steps;
  const auto first = static_cast<std::uint32_t>(steps.size());
  for (const Action action : actions) {
    steps.push_back({node, action});
    layout_.action_bound = std::max(layout_.action_bound, action + 1);
  }
  if (actions.empty()) steps.push_back({node, none});
  steps[first].marks |= Step::in_before;
  steps.back().marks |= Step::out_after;
  layout_.blocks.push_back({first, static_cast<std::uint32_t>(steps.size()), node});
  layout_.statements = size();
  return node;
}

void FlowGraph::add_arc(Node from, Node to, Action test, std::uint32_t arm) {
  layout_.arcs.push_back({checked(from), checked(to), test, arm});
  layout_.action_bound = std::max(layout_.action_bound, test + 1);  // `none` + 1 is 0
}

void FlowGraph::add_entry(Node node) { layout_.entries.push_back({checked(node), node}); }

void FlowGraph::add_exit(Node node) { layout_.exits.push_back({checked(node), node}); }

namespace detail {

void GraphLayout::clear() {
  steps.clear();
  blocks.clear();
  arcs.clear();
  entries.clear();
  exits.clear();
  statements = 0;
  action_bound = 0;
}

const Step* GraphLayout::first_elementary(std::uint32_t block) const {
  const std::span<const Step> all = steps_of(block);
  const auto found = std::ranges::find_if(all, &Step::elementary);
  return found == all.end() ? nullptr : &*found;
}

std::vector<Statement> GraphLayout::tested() const {
  std::vector<Statement> found;
  for (const Step& step : steps) {
    if (step.has(Step::test_before)) found.push_back(step.statement);
  }
  std::ranges::sort(found);
  found.erase(std::ranges::unique(found).begin(), found.end());
  return found;
}

}  // namespace detail
}  // namespace nestflow
