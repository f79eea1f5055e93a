// A gen/kill fact is decided on each path by the last action that makes or ends it, or by the boundary.
#include <algorithm>
#include <set>

#include "driver/explain/explainers.hpp"
#include "driver/explain/search.hpp"
#include "driver/suggest.hpp"

namespace nestflow::driver {
namespace {

class SetExplainer {
 public:
  SetExplainer(const Procedure& procedure, const AnalysisInfo& analysis, const SetFacts& facts, Point point,
               Fact fact)
      : procedure_(procedure),
        analysis_(analysis),
        facts_(facts),
        problem_(facts.problem()),
        point_(point),
        fact_(fact),
        direction_(analysis.direction),
        graph_(procedure.tree),
        name_(problem_.name(fact)),
        without_(problem_.size()),
        with_(without_) {
    with_.insert(fact);
  }

  Explanation explain() {
    const bool holds = facts_.set(point_)->contains(fact_);
    Explanation result{name_, point_, holds, name_ + (holds ? " is " : " is not ") + analysis_.state};
    const std::vector<bool> reached = reached_nodes();
    const UpstreamSearch search(graph_, direction_, graph_.node(point_), [&](const Edge& edge) {
      using enum UpstreamSearch::Verdict;
      if (!reached[edge.source(direction_)]) return closed;
      return after(edge, false) == after(edge, true) ? decides : passes;
    });

    Route causes;
    for (const Edge* decider : search.deciders()) {
      if ((decider != nullptr ? after(*decider, false) : at_boundary()) == holds) causes.push_back(decider);
    }
    if (causes.empty()) {
      result.remarks.push_back("No path from here reaches the exit, and none makes or ends " + name_ + ".");
      return result;
    }
    // What ends a fact that held says more than what would have ended it.
    const auto telling =
        std::ranges::find_if(causes, [&](const Edge* cause) { return !holds && held_before(cause); });
    const Edge* cause = telling != causes.end() ? *telling : causes.front();

    const bool one_suffices = holds == (analysis_.confluence == Confluence::some_path);
    const std::string way = direction_ == Direction::forward ? "to here" : "from here";
    const std::string title =
        one_suffices ? "Because of this path" : "Every path " + way + " agrees, such as this one";
    result.paths.push_back(
        make_path(procedure_, graph_, direction_, search.route(cause), point_, title, note(cause, holds)));
    if (!one_suffices) add_other_causes(result, causes, cause);
    return result;
  }

 private:
  using Edge = PointGraph::Edge;

  bool after(const Edge& edge, bool before) const {
    if (edge.step.action == none) return before;
    FactSet set = before ? with_ : without_;
    problem_.transfer(edge.step.action, set);
    return set.contains(fact_);
  }

  bool at_boundary() const {
    FactSet set = without_;
    problem_.boundary(set);
    return set.contains(fact_);
  }

  bool held_before(const Edge* edge) const {
    if (edge == nullptr) return false;
    const Point point = graph_.point(edge->source(direction_));
    const FactSet* set = point.statement != none ? facts_.set(point) : nullptr;
    return set != nullptr && set->contains(fact_);
  }

  // A backward analysis has a value everywhere.
  std::vector<bool> reached_nodes() const {
    std::vector<bool> reached(graph_.size(), direction_ == Direction::backward);
    std::vector<PointGraph::Node> pending{graph_.boundary(direction_)};
    while (!pending.empty()) {
      const PointGraph::Node node = pending.back();
      pending.pop_back();
      if (reached[node]) continue;
      reached[node] = true;
      for (const Edge* edge : graph_.outflow(node, direction_)) pending.push_back(edge->sink(direction_));
    }
    return reached;
  }

  std::string note(const Edge* cause, bool holds) const {
    if (cause == nullptr) return name_ + (holds ? " is " : " is not ") + analysis_.state + " there";
    if (holds) return analysis_.verb + ' ' + name_;
    const Effect& effect = procedure_.effects[cause->step.action];
    if (effect.target == none) return "ends " + name_;
    return (effect.role == Role::declaration ? "declares " : "assigns ") +
           procedure_.effects.name(effect.target);
  }

  void add_other_causes(Explanation& result, const Route& causes, const Edge* shown) const {
    constexpr std::size_t most = 8;
    std::set<Position> places;
    std::string list;
    for (const Edge* cause : causes) {
      if (cause == shown) continue;
      if (cause != nullptr) {
        places.insert(position_of(procedure_, cause->step.statement));
      } else {
        list = direction_ == Direction::forward ? "the start" : "the exit";
      }
    }
    std::size_t listed = 0;
    for (auto place = places.begin(); place != places.end() && listed < most; ++place, ++listed) {
      list += (list.empty() ? "" : ", ") + to_string(*place);
    }
    if (places.size() > most) list += " and " + std::to_string(places.size() - most) + " more";
    if (!list.empty()) result.remarks.push_back("On the other paths it is decided at " + list + ".");
  }

  const Procedure& procedure_;
  const AnalysisInfo& analysis_;
  const Facts& facts_;
  const SetProblem& problem_;
  Point point_;
  Fact fact_;
  Direction direction_;
  PointGraph graph_;
  std::string name_;
  FactSet without_;
  FactSet with_;
};

}  // namespace

Explanation explain_set(const Results& results, const Question& question) {
  const std::unique_ptr<Facts> solved = results.answers->facts(question.procedure);
  const auto* facts = dynamic_cast<const SetFacts*>(solved.get());
  if (facts == nullptr) throw_crosses_processes(results.analysis);
  // Of several facts that fit, one that holds is meant.
  const FactSet* value = facts->set(question.point);
  Fact chosen = none;
  std::vector<std::string> others;
  for (Fact fact = 0; fact < facts->problem().size(); ++fact) {
    std::string name = facts->problem().name(fact);
    std::erase(name, ' ');
    if (name == "0:0") continue;  // a dominator's number that stands for no statement
    if (name == question.fact || name.starts_with(question.fact + ':')) {
      if (chosen == none) chosen = fact;
      if (value == nullptr || !value->contains(fact)) continue;
      chosen = fact;
      break;
    }
    if (name.size() <= 64) others.push_back(std::move(name));
  }
  if (chosen == none) throw_unknown("fact", question.fact, others);
  const Procedure& procedure = results.program.procedures[question.procedure];
  if (value == nullptr) return explain_unreached(procedure, question);
  return SetExplainer(procedure, results.analysis, *facts, question.point, chosen).explain();
}

}  // namespace nestflow::driver
