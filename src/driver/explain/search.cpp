#include "driver/explain/search.hpp"

#include <algorithm>
#include <utility>

namespace nestflow::driver {
namespace {

std::string arm_note(const Effects& effects, Action test, std::uint32_t arm) {
  const Effect& effect = effects[test];
  if (effect.role == Role::condition) return arm == 0 ? "the condition holds" : "the condition fails";
  for (const Case& selector : effects.cases(effect)) {
    if (selector.arm == arm) return "the value is " + std::to_string(selector.value);
  }
  return effects.cases(effect).empty() ? "" : "no value matches";
}

}  // namespace

UpstreamSearch::UpstreamSearch(const PointGraph& graph, Direction direction, PointGraph::Node start,
                               const std::function<Verdict(const PointGraph::Edge&)>& judge)
    : direction_(direction), boundary_(graph.boundary(direction)), downstream_{{start, nullptr}} {
  std::vector<PointGraph::Node> queue{start};
  for (std::size_t next = 0; next < queue.size(); ++next) {
    if (queue[next] == boundary_) deciders_.push_back(nullptr);
    for (const PointGraph::Edge* edge : graph.inflow(queue[next], direction)) {
      const Verdict verdict = judge(*edge);
      if (verdict == Verdict::decides) deciders_.push_back(edge);
      if (verdict == Verdict::passes && downstream_.emplace(edge->source(direction), edge).second) {
        queue.push_back(edge->source(direction));
      }
    }
  }
}

Route UpstreamSearch::route(const PointGraph::Edge* decider) const {
  Route edges;
  for (const auto* edge = decider != nullptr ? decider : downstream_.at(boundary_); edge != nullptr;
       edge = downstream_.at(edge->sink(direction_))) {
    edges.push_back(edge);
  }
  return edges;
}

Path make_path(const Procedure& procedure, const PointGraph& graph, Direction direction, Route route,
               Point asked, std::string title, std::string note) {
  using Step = PointGraph::Step;
  using Place = PathStep::Place;
  const bool forward = direction == Direction::forward;
  const PathStep asked_step{asked.statement, static_cast<Place>(asked.side)};
  Path path{std::move(title)};
  std::vector<PathStep>& steps = path.steps;
  // A condition's arc shows as the test that it leaves.
  if (forward && !route.empty() && route.front()->test != none)
    route.insert(route.begin(), graph.inflow(route.front()->from, direction).front());
  // A route holds the asked point only if it passes that point's statement.
  if (!forward && asked.side == Side::out) steps.push_back(asked_step);
  if (!forward) std::ranges::reverse(route);
  for (const PointGraph::Edge* edge : route) {
    const Step& step = edge->step;
    if (step.statement == none) {
      if (edge->test != none && !steps.empty())
        steps.back().note = arm_note(procedure.effects, edge->test, edge->arm);
      continue;
    }
    if (step.has(Step::in_before | Step::test_before)) {
      steps.push_back({step.statement, static_cast<Place>(step.before().side)});
    } else if (step.action != none) {
      steps.push_back({step.statement, Place::step});
    }
    const bool decides_backward = !forward && edge == route.back() && step.action != none;
    if (step.has(Step::out_after) && !step.has(Step::no_out) && !decides_backward)
      steps.push_back({step.statement, Place::out});
  }
  if (forward && asked.side != Side::out) steps.push_back(asked_step);

  (forward ? steps.back() : steps.front()).asked = true;
  PathStep& origin = forward ? steps.front() : steps.back();
  origin.note = std::move(note);
  origin.decisive = true;
  return path;
}

}  // namespace nestflow::driver
