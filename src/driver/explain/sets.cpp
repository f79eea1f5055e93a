// A gen/kill fact is decided on each path by the last action that makes or ends it, or by the boundary.
#include <algorithm>
#include <array>
#include <set>

#include "driver/explain/search.hpp"
#include "nestflow/driver/explain.hpp"

namespace nestflow::report {
namespace {

struct Wording {
  std::string_view analysis;
  std::string_view state;
  std::string_view makes;
};

Wording wording_of(std::string_view analysis) {
  static constexpr std::array<Wording, 7> table{{{"available", "available", "computes "},
                                                 {"busy", "very busy", "computes "},
                                                 {"live", "live", "reads "},
                                                 {"reaching", "in force", "defines "},
                                                 {"copies", "in force", "makes the copy "},
                                                 {"dominators", "surely begun", "begins "},
                                                 {"precedence", "surely begun", "begins "}}};
  const auto* found = std::ranges::find(table, analysis, &Wording::analysis);
  return found != table.end() ? *found : Wording{analysis, "true", "makes "};
}

class SetExplainer {
 public:
  SetExplainer(const Procedure& procedure, const Facts& facts, const SetQuestion& question)
      : procedure_(procedure),
        facts_(facts),
        problem_(*facts.set_problem()),
        question_(question),
        direction_(question.direction),
        graph_(procedure.tree),
        wording_(wording_of(question.analysis)),
        name_(problem_.name(question.fact)),
        without_(problem_.size()),
        with_(without_) {
    with_.insert(question.fact);
  }

  Explanation explain() {
    const bool holds = facts_.set(question_.point)->contains(question_.fact);
    Explanation result{name_, question_.point, holds,
                       name_ + (holds ? " is " : " is not ") + std::string(wording_.state)};
    const std::vector<bool> reached = reached_nodes();
    const UpstreamSearch search(graph_, direction_, graph_.node(question_.point), [&](const Edge& edge) {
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

    const bool one_suffices = holds == (question_.confluence == Confluence::some_path);
    const std::string way = direction_ == Direction::forward ? "to here" : "from here";
    const std::string title =
        one_suffices ? "Because of this path" : "Every path " + way + " agrees, such as this one";
    result.paths.push_back(
        make_path(procedure_, direction_, search.route(cause), question_.point, title, note(cause, holds)));
    if (!one_suffices) add_other_causes(result, causes, cause);
    return result;
  }

 private:
  using Edge = PointGraph::Edge;

  bool after(const Edge& edge, bool before) const {
    if (edge.step.action == none) return before;
    FactSet set = before ? with_ : without_;
    problem_.transfer(edge.step.action, set);
    return set.contains(question_.fact);
  }

  bool at_boundary() const {
    FactSet set = without_;
    problem_.boundary(set);
    return set.contains(question_.fact);
  }

  bool held_before(const Edge* edge) const {
    if (edge == nullptr) return false;
    const Point point = graph_.point(edge->source(direction_));
    const FactSet* set = point.statement != none ? facts_.set(point) : nullptr;
    return set != nullptr && set->contains(question_.fact);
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
    if (cause == nullptr)
      return name_ + (holds ? " is " : " is not ") + std::string(wording_.state) + " there";
    if (holds) return std::string(wording_.makes) + name_;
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
  const Facts& facts_;
  const SetProblem& problem_;
  const SetQuestion& question_;
  Direction direction_;
  PointGraph graph_;
  Wording wording_;
  std::string name_;
  FactSet without_;
  FactSet with_;
};

}  // namespace

Explanation explain_set(const Procedure& procedure, const Facts& facts, const SetQuestion& question) {
  return SetExplainer(procedure, facts, question).explain();
}

}  // namespace nestflow::report
