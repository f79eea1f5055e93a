#include "nestflow/tree/tree.hpp"

#include <algorithm>
#include <iterator>

namespace nestflow {

Tree::Tree() {
  layout_.nodes.push_back({.kind = Kind::sequence, .end = 1});
  layout_.depth = 1;
}

Action Tree::test(Statement s) const {
  if (kind(s) == Kind::choice) return action(s);
  return kind(s) == Kind::while_loop || has_test_point(s) ? layout_.loops[node(s).extra].test : none;
}

Action Tree::step(Statement s) const {
  return kind(s) == Kind::for_loop ? layout_.loops[node(s).extra].step : none;
}

const Operator* Tree::custom_operator(Statement s) const {
  return kind(s) == Kind::custom ? layout_.instances[node(s).extra].op.get() : nullptr;
}

std::span<const Action> Tree::custom_actions(Statement s) const {
  if (kind(s) != Kind::custom) return {};
  const detail::Instance& instance = layout_.instances[node(s).extra];
  return std::span(layout_.instance_actions).subspan(instance.first_action, instance.op->actions());
}

Point Tree::target(Statement jump) const {
  if (kind(jump) != Kind::jump) detail::fail("only a jump has a target");
  if (node(jump).last == detail::thrown) return {none, Side::test};
  return {node(jump).extra, node(jump).has(detail::Node::is_goto) ? Side::in : Side::out};
}

Jump Tree::jump(Statement s) const {
  const Point to = target(s);
  if (to.side == Side::test) return Jump::raise();
  if (to.side == Side::in) return Jump::go_to(to.statement);
  return to.statement == none ? Jump::stop() : Jump::leave(to.statement);
}

std::vector<Statement> Tree::entries(Statement s) const {
  std::vector<Statement> found{s};
  if (!node(s).has(detail::Node::entered)) return found;
  const auto inside = [&](Statement other) { return other >= s && other < end(s); };
  std::ranges::copy_if(layout_.entries, std::back_inserter(found), inside);
  for (Statement jump = 0; jump < size(); ++jump) {
    if (node(jump).has(detail::Node::is_goto) && !inside(jump) && inside(node(jump).extra)) {
      found.push_back(node(jump).extra);
    }
  }
  std::ranges::sort(found);
  found.erase(std::ranges::unique(found).begin(), found.end());
  return found;
}

std::vector<Point> Tree::exits(Statement s) const {
  std::vector<Point> found{{s, Side::out}};
  for (Statement k = s; k < end(s); ++k) {
    if (kind(k) != Kind::jump || node(k).last < detail::first_exit) continue;
    const Point to = target(k);
    if (to.statement < s || to.statement >= end(s)) found.push_back(to);
  }
  if (layout_.has_exceptions && std::ranges::binary_search(layout_.exits_of(s), detail::thrown)) {
    found.push_back({none, Side::test});
  }
  std::sort(found.begin() + 1, found.end());
  found.erase(std::unique(found.begin() + 1, found.end()), found.end());
  return found;
}

namespace detail {

std::uint32_t Layout::region_index(Statement root) const {
  return static_cast<std::uint32_t>(std::ranges::lower_bound(regions, root, {}, &Region::root) -
                                    regions.begin());
}

std::vector<Slot> Layout::exits_of(Statement s) const {
  std::vector<Slot> found;
  Statement caught_until = 0;
  for (Statement k = s; k < nodes[s].end; k = nodes[k].has(Node::escapes) ? k + 1 : nodes[k].end) {
    const Node& node = nodes[k];
    if (node.kind == Kind::try_catch) {
      if (k >= caught_until && !node.has(Node::exhaustive)) found.push_back(thrown);
      caught_until = std::max(caught_until, nodes[k + 1].end);
    } else if (node.kind == Kind::jump || node.kind == Kind::may_throw) {
      const bool inside =
          node.last == thrown ? k < caught_until : node.extra >= s && node.extra < nodes[s].end;
      if (!inside && node.last != nowhere) found.push_back(node.last);
    }
  }
  std::ranges::sort(found);
  found.erase(std::ranges::unique(found).begin(), found.end());
  return found;
}

}  // namespace detail
}  // namespace nestflow
