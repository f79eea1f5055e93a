#include "nestflow/tree/tree.hpp"

#include <algorithm>

#include "nestflow/tree/detail/expected_graph.hpp"

namespace nestflow {

using detail::Node;

Tree::Tree() {
  layout_.nodes.push_back({.kind = Kind::sequence, .end = 1});
  layout_.parents.push_back(none);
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
  return {node(jump).extra, node(jump).has(Node::is_goto) ? Side::in : Side::out};
}

std::vector<Statement> Tree::entries(Statement s) const {
  std::vector<Statement> found{s};
  if (!node(s).has(Node::entered)) return found;
  const auto inside = [&](Statement other) { return other >= s && other < end(s); };
  std::ranges::copy_if(layout_.entries, std::back_inserter(found), inside);
  for (Statement jump = 0; jump < size(); ++jump) {
    if (node(jump).has(Node::is_goto) && !inside(jump) && inside(node(jump).extra)) {
      found.push_back(node(jump).extra);
    }
  }
  std::ranges::sort(found);
  found.erase(std::ranges::unique(found).begin(), found.end());
  return found;
}

std::vector<Point> Tree::exits(Statement s) const {
  std::vector<Point> found{{s, Side::out}};
  for (Statement jump = s; jump < end(s); ++jump) {
    if (kind(jump) != Kind::jump) continue;
    const Point to = target(jump);
    const bool goes_nowhere = node(jump).last == detail::nowhere;
    if (!goes_nowhere && (to.statement < s || to.statement >= end(s))) found.push_back(to);
  }
  std::sort(found.begin() + 1, found.end());
  found.erase(std::unique(found.begin() + 1, found.end()), found.end());
  return found;
}

std::vector<bool> Tree::path_bits(Statement s, Statement entry) const {
  if (entry < s || entry >= end(s)) detail::fail("the entry lies outside the statement");
  const std::vector<Point> all_exits = exits(s);
  std::vector<bool> bits(all_exits.size());

  // A search over the own points of the statements in s.
  std::vector<std::uint32_t> first_point{0};
  for (Statement k = s; k < end(s); ++k) {
    first_point.push_back(first_point.back() + detail::own_points(layout_, node(k)));
  }
  const auto point = [&](Statement k, std::uint32_t own) { return first_point[k - s] + own; };
  // Each exit follows the points.
  const auto jump_end = [&](Statement jump) {
    const Point to = target(jump);
    if (to.statement >= s && to.statement < end(s)) {
      return point(to.statement, to.side == Side::in ? detail::entering_point : detail::leaving_point);
    }
    const auto exit = std::lower_bound(all_exits.begin() + 1, all_exits.end(), to);
    return first_point.back() + static_cast<std::uint32_t>(exit - all_exits.begin());
  };
  std::vector<std::vector<std::uint32_t>> successors(first_point.back() + all_exits.size());
  for (Statement k = s; k < end(s); ++k) {
    detail::expected_arcs(layout_, k, [&](const detail::Segment& arc) {
      std::uint32_t from = point(k, arc.from);
      for (Statement part = arc.first; part != none && part <= arc.last; part = end(part)) {
        successors[from].push_back(point(part, detail::entering_point));
        from = point(part, detail::leaving_point);
      }
      if (arc.to != none) {
        successors[from].push_back(point(k, arc.to));
      } else if (node(k).last != detail::nowhere) {
        successors[from].push_back(jump_end(k));
      }
    });
  }
  std::vector<bool> seen(successors.size());
  for (std::vector<std::uint32_t> work{point(entry, detail::entering_point)}; !work.empty();) {
    const std::uint32_t next = work.back();
    work.pop_back();
    if (seen[next]) continue;
    seen[next] = true;
    work.insert(work.end(), successors[next].begin(), successors[next].end());
  }
  bits[0] = seen[point(s, detail::leaving_point)];
  for (std::size_t k = 1; k < bits.size(); ++k) bits[k] = seen[first_point.back() + k];
  return bits;
}

}  // namespace nestflow
