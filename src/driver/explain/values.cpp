// Whatever the lattice, what is known of a name was settled on each path by the last step that changed it, or
// by the boundary.
#include <algorithm>
#include <optional>
#include <set>

#include "driver/explain/explainers.hpp"
#include "driver/explain/search.hpp"
#include "nestflow/graph/any_problem.hpp"

namespace nestflow::driver {
namespace {

class ValueExplainer {
 public:
  ValueExplainer(const Procedure& procedure, Direction direction, const Facts& facts, const Problem& problem,
                 std::string name)
      : procedure_(procedure),
        direction_(direction),
        facts_(facts),
        problem_(problem),
        graph_(procedure.tree),
        name_(std::move(name)) {}

  Explanation explain(const Question& question) const {
    constexpr std::size_t most_paths = 3;
    const std::string here = known(facts_.value(question.point));
    const bool holds = !here.empty() && (question.fact == name_ || question.fact == here);
    Explanation result{question.fact, question.point, holds, words(here, " is ")};
    if (!holds && !here.empty()) result.verdict += ", not " + question.fact.substr(name_.size() + 1) + ",";

    const UpstreamSearch search(graph_, direction_, graph_.node(question.point), [&](const Edge& edge) {
      using enum UpstreamSearch::Verdict;
      const std::any before = state(edge.source(direction_));
      const std::any after = pass(edge, before);
      return !after.has_value()                                    ? closed
             : known(before) == known(after) && !sets(edge, after) ? passes
                                                                   : decides;
    });
    std::set<std::string> arriving;
    for (const Edge* edge : search.deciders()) {
      const std::string value = known(edge == nullptr ? problem_.operations().boundary()
                                                      : pass(*edge, state(edge->source(direction_))));
      if (!arriving.insert(value).second || result.paths.size() == most_paths) continue;
      result.paths.push_back(
          make_path(procedure_, graph_, direction_, search.route(edge), question.point,
                    "The analysis follows this path",
                    edge == nullptr ? words(value, " is ") + " there" : words(value, " becomes ")));
    }
    if (arriving.size() > 1)
      result.remarks.push_back(std::to_string(arriving.size()) + " different values of " + name_ +
                               " meet on the way.");
    if (arriving.empty())
      result.remarks.push_back("No path from here reaches the exit, and none changes " + name_ + ".");
    return result;
  }

 private:
  using Edge = PointGraph::Edge;

  // The fact about the name, such as `x=3`, or nothing.
  std::string known(const std::any& value) const {
    for (std::string& fact : problem_.list(value)) {
      std::erase(fact, ' ');
      if (fact == name_ || fact.starts_with(name_ + '=')) return fact;
    }
    return "";
  }

  std::string words(const std::string& fact, const char* verb) const {
    return name_ + verb + (fact.empty() ? "unknown" : fact == name_ ? "true" : fact.substr(name_.size() + 1));
  }

  // Whether a step leaves the same whatever comes in, as `x := 1` does where x was 1 already.
  bool sets(const Edge& edge, const std::any& after) const {
    const Action action = edge.step.action;
    if (action == none) return false;
    const Variable target = procedure_.effects[action].target;
    if (direction_ == Direction::forward && target != none && procedure_.effects.name(target) == name_)
      return true;
    const std::any boundary = problem_.operations().boundary();
    const std::any from_boundary = pass(edge, boundary);
    return from_boundary.has_value() && known(from_boundary) != known(boundary) &&
           known(from_boundary) == known(after);
  }

  // These two give an empty value where nothing arrives.
  std::any pass(const Edge& edge, std::any value) const {
    const AnyProblem& operations = problem_.operations();
    if (!value.has_value() || (edge.step.action != none && !operations.transfer(edge.step.action, value)))
      return {};
    return edge.test == none || operations.assume(edge.test, edge.arm, value) ? value : std::any();
  }

  // The solver's value at a point. Between points, it follows from the points upstream.
  std::any state(PointGraph::Node node) const {
    if (const Point point = graph_.point(node); point.statement != none)
      return facts_.reached(point) ? facts_.value(point) : std::any();
    std::any met;
    for (const Edge* edge : graph_.inflow(node, direction_)) {
      const std::any arriving = pass(*edge, state(edge->source(direction_)));
      if (arriving.has_value())
        met.has_value() ? void(problem_.operations().meet(met, arriving)) : void(met = arriving);
    }
    return met;
  }

  const Procedure& procedure_;
  Direction direction_;
  const Facts& facts_;
  const Problem& problem_;
  PointGraph graph_;
  std::string name_;
};

}  // namespace

Explanation explain_value(const Results& results, const Question& question) {
  const Procedure& procedure = results.program.procedures[question.procedure];
  const std::unique_ptr<Problem> problem = results.answers->problem(question.procedure);
  if (!problem) throw_crosses_processes(results.analysis);
  const std::unique_ptr<Facts> facts = results.answers->facts(question.procedure);
  const std::string name = question.fact.substr(0, question.fact.find('='));

  // A name that no point knows must be a variable's.
  const auto names_it = [&](std::string_view listed) {
    std::string fact(listed.substr(0, listed.find('=')));
    std::erase(fact, ' ');
    return fact == name;
  };
  bool listed = false;
  for (Statement s = 0; s < procedure.tree.size() && !listed; ++s)
    listed = std::ranges::any_of(facts->list({s, Side::in}), names_it) ||
             std::ranges::any_of(facts->list({s, Side::out}), names_it);
  if (!listed) variable_named(procedure, name);

  if (!facts->reached(question.point)) return explain_unreached(procedure, question);
  return ValueExplainer(procedure, results.analysis.direction, *facts, *problem, name).explain(question);
}

}  // namespace nestflow::driver
