// A variable is not constant because two values meet, because it is an input, or because it is computed
// from another such variable. The last case is followed upstream until one of the others turns up.
#include "nestflow/analyses/constants.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <unordered_map>

#include "driver/explain/explainers.hpp"
#include "driver/explain/search.hpp"
#include "nestflow/analyses/procedure_summary.hpp"

namespace nestflow::driver {
namespace {

class ConstantExplainer {
 public:
  ConstantExplainer(const Program& program, const Procedure& procedure, const Facts& facts,
                    const ProcedureSummaries* summaries)
      : program_(program),
        procedure_(procedure),
        effects_(procedure.effects),
        facts_(facts),
        graph_(procedure.tree),
        analysis_(effects_, summaries != nullptr ? summaries->results<ConstantDomain>() : nullptr) {}

  Explanation explain(Point point, Variable variable) {
    const std::string& name = effects_.name(variable);
    const std::optional<Datum> value = known(state(graph_.node(point)), variable);
    result_ = {name, point, value.has_value(),
               name + (value ? " is " + text(variable, *value) : " is not constant")};
    value ? explain_known(graph_.node(point), variable, *value)
          : explain_unknown(graph_.node(point), variable);
    return std::move(result_);
  }

 private:
  using Edge = PointGraph::Edge;
  using Node = PointGraph::Node;
  using State = std::optional<Constants::Value>;
  static constexpr Direction forward = Direction::forward;
  static constexpr std::size_t most_links = 24;

  // A way by which a variable gets its value at a node. The route is made only if it is shown.
  struct Origin {
    const Edge* edge;
    std::optional<Datum> value;
  };
  // A variable that is not constant at a node.
  struct Link {
    Node node;
    Variable variable;
    UpstreamSearch search;
    std::vector<Origin> origins{};
    // The assignment that leads on to the next link.
    const Edge* computed = nullptr;
  };

  // A route by which a link's variable gets a constant. It begins at an origin of the link `start`.
  struct Arrival {
    std::size_t link;
    Datum value;
    std::size_t start;
    Origin origin;
    Route route;
    bool confirmed = true;
  };

  std::string text(Variable variable, Datum datum) const {
    return datum.channel ? program_.channels[static_cast<std::size_t>(datum.number)].name
                         : to_string(datum.number, effects_.type(variable));
  }

  static std::optional<Datum> known(const State& state, Variable variable) {
    const Datum* value = state ? (*state)[variable].value() : nullptr;
    return value != nullptr ? std::optional(*value) : std::nullopt;
  }

  State pass(const Edge& edge, State state) const {
    if (state && edge.step.action != none && !analysis_.transfer(edge.step.action, *state)) return {};
    if (state && edge.test != none && !analysis_.assume(edge.test, edge.arm, *state)) return {};
    return state;
  }

  // The solver's value at a point. Between points, it follows from the points just before.
  State state(Node node) {
    const Point point = graph_.point(node);
    State result;
    if (point.statement == none) {
      for (const Edge* edge : graph_.inflow(node, forward)) {
        if (const State arriving = pass(*edge, state(edge->from)))
          result ? void(result->meet(*arriving)) : void(result = arriving);
      }
    } else if (facts_.reached(point)) {
      result = std::any_cast<Constants::Value>(facts_.value(point));
    }
    return result;
  }

  // A condition that teaches a variable's value is an origin of it too.
  Link trace(Node node, Variable variable) {
    std::unordered_map<const Edge*, std::optional<Datum>> values;
    Link link{node, variable, UpstreamSearch(graph_, forward, node, [&](const Edge& edge) {
                using enum UpstreamSearch::Verdict;
                const Point from = graph_.point(edge.from);
                if (from.statement != none && !facts_.reached(from)) return closed;
                bool assigns = false;
                if (edge.step.action != none) {
                  effects_.for_each_changed(effects_[edge.step.action],
                                            [&](Variable v) { assigns |= v == variable; });
                }
                if (!assigns && edge.test == none && !may_stop(edge)) return passes;
                const State before = state(edge.from);
                const State after = pass(edge, before);
                if (!after) return closed;
                if (!assigns && (known(before, variable) || !known(after, variable))) return passes;
                // The solver may know better than one step does: a message, or a sharper loop product.
                values[&edge] = known(assigns && !known(after, variable) ? state(edge.to) : after, variable);
                return decides;
              })};
    for (const Edge* edge : link.search.deciders()) link.origins.push_back({edge, values[edge]});
    return link;
  }

  bool may_stop(const Edge& edge) const {
    return edge.step.action != none &&
           std::ranges::any_of(effects_.terms(effects_[edge.step.action]), [](const Term& term) {
             return term.op != Op::variable && term.op != Op::integer;
           });
  }

  // The point before the step that a link's node begins; for the step of a `for`, the end of its body.
  Point point_of(const Link& link) const {
    return &link == links_.data() ? result_.point : graph_.point(link.node);
  }

  void add_path(const Link& link, Route route, std::string title, std::string note) {
    result_.paths.push_back(make_path(procedure_, graph_, forward, std::move(route), point_of(link),
                                      std::move(title), std::move(note)));
  }

  std::string note(Variable variable, const Origin& origin) const {
    const std::string& name = effects_.name(variable);
    if (origin.edge == nullptr) return name + " is an input";
    if (origin.edge->test != none)
      return "the test shows that " + name + " is " + text(variable, origin.value.value_or(Datum{}));
    if (origin.value) return name + " becomes " + text(variable, *origin.value);
    const Effect& effect = effects_[origin.edge->step.action];
    if (effect.role == Role::receive) return name + " gets a message";
    if (effect.role == Role::declaration) return name + " is declared with no value";
    if (effect.target != variable) return name + " may change through a pointer";
    return effect.value == none ? name + " is read from the input" : name + " gets a value that is not known";
  }

  void explain_known(Node node, Variable variable, Datum value) {
    const Link& link = links_.emplace_back(trace(node, variable));
    if (link.origins.empty()) return;
    const std::vector<Arrival> found = arrivals();
    const auto same = std::ranges::find(found, value, &Arrival::value);
    if (same == found.end()) return show(unconfirmed(link.origins.front()));
    add_path(link, same->route, "Every path to here agrees, such as this one", note(variable, same->origin));
  }

  void explain_unknown(Node node, Variable variable) {
    std::set<std::pair<const Edge*, Variable>> followed;
    do {
      Link& link = links_.emplace_back(trace(node, variable));
      const Origin* constant = other_constant(link, std::nullopt);
      if ((constant != nullptr && other_constant(link, constant->value) != nullptr) ||
          input_of(link) != nullptr)
        break;
      // A variable that is not on the chain yet is the likelier to lead out of a loop.
      for (const bool revisit : {false, true}) {
        for (const Origin& origin : link.origins) {
          for (const Variable operand : unknown_operands(origin)) {
            const bool on_chain = std::ranges::find(links_, operand, &Link::variable) != links_.end();
            if (link.computed != nullptr || on_chain != revisit ||
                !followed.emplace(origin.edge, operand).second)
              continue;
            link.computed = origin.edge;
            node = origin.edge->from;
            variable = operand;
          }
        }
      }
    } while (links_.back().computed != nullptr && links_.size() < most_links);

    if (show_meeting()) return;
    const Link& last = links_.back();
    const std::string& name = effects_.name(last.variable);
    if (last.computed != nullptr) {
      show_links(3);
      result_.remarks.push_back("The chain goes on: ask about " + effects_.name(links_[3].variable) +
                                " there.");
      return;
    }
    show_links(links_.size() - 1);
    if (const Origin* input = input_of(last)) {
      add_path(last, last.search.route(input->edge), "On this path " + name + " may be anything",
               note(last.variable, *input));
    } else {
      result_.remarks.push_back(name + " depends on its own earlier value, round a loop.");
    }
  }

  std::vector<Variable> unknown_operands(const Origin& origin) {
    std::vector<Variable> operands;
    if (origin.value || origin.edge == nullptr) return operands;
    const Effect& effect = effects_[origin.edge->step.action];
    if (effect.value == none || effect.target == none || effect.role == Role::receive) return operands;
    const State before = state(origin.edge->from);
    for (const Term& term : effects_.terms(effect.value)) {
      if (term.op == Op::cell || term.op == Op::call || (term.op >= Op::real && term.op != Op::assigned))
        return {};
      const auto operand = static_cast<Variable>(term.value);
      if ((term.op == Op::variable || term.op == Op::assigned) && !known(before, operand))
        operands.push_back(operand);
    }
    return operands;
  }

  // The paths of the first `count` links, each of which is computed from the next.
  void show_links(std::size_t count) {
    for (std::size_t k = 0; k < count; ++k) {
      const Link& link = links_[k];
      const std::string& name = effects_.name(link.variable);
      const std::string& operand = effects_.name(links_[k + 1].variable);
      add_path(link, link.search.route(link.computed),
               std::string(name).append(" comes from ").append(operand) + ", which is not constant there",
               ("computes " + name).append(" from ").append(operand));
    }
  }

  const Origin* input_of(const Link& link) {
    const auto input = std::ranges::find_if(link.origins, [&](const Origin& origin) {
      return !origin.value && unknown_operands(origin).empty();
    });
    return input != link.origins.end() ? &*input : nullptr;
  }

  static const Origin* other_constant(const Link& link, std::optional<Datum> value) {
    const auto found = std::ranges::find_if(
        link.origins, [&](const Origin& origin) { return origin.value && origin.value != value; });
    return found != link.origins.end() ? &*found : nullptr;
  }

  // Carries a constant forward along paths that no test rules out, within what the links' searches saw.
  void explore(std::size_t start, const Origin& origin, std::vector<Arrival>& found) {
    constexpr std::size_t most_states = 4;
    struct Visit {
      const Edge* edge;
      std::size_t before;
      State state;
    };
    std::vector<Visit> visits{{origin.edge, 0, pass(*origin.edge, state(origin.edge->from))}};
    if (visits[0].state)
      visits[0].state->set(links_[start].variable, Constant(origin.value.value_or(Datum{})));
    std::unordered_map<Node, std::vector<std::size_t>> seen;
    for (std::size_t k = 0; k < visits.size(); ++k) {
      const Node node = visits[k].edge->to;
      const State here = visits[k].state;
      std::vector<std::size_t>& earlier = seen[node];
      const auto same = [&](std::size_t other) { return visits[other].state == here; };
      if (!here || earlier.size() == most_states || std::ranges::any_of(earlier, same)) continue;
      earlier.push_back(k);
      for (std::size_t link = 0; link < links_.size(); ++link) {
        const std::optional<Datum> value = known(here, links_[link].variable);
        if (links_[link].node != node || !value) continue;
        Route route{visits[k].edge};
        for (std::size_t back = k; back != 0; back = visits[back].before)
          route.push_back(visits[visits[back].before].edge);
        std::ranges::reverse(route);
        found.push_back({link, *value, start, origin, std::move(route)});
      }
      for (const Edge* edge : graph_.outflow(node, forward)) {
        const auto saw = [&](const Link& link) { return link.search.saw(edge->to); };
        if (std::ranges::any_of(links_, saw)) visits.push_back({edge, k, pass(*edge, here)});
      }
    }
  }

  // Shortest first.
  std::vector<Arrival> arrivals() {
    constexpr std::size_t most_origins = 6;
    std::vector<Arrival> found;
    std::set<const Edge*> tried;
    for (std::size_t k = links_.size(); k-- > 0;) {
      std::map<Datum, int> uses;
      for (const Origin& origin : links_[k].origins) {
        if (origin.value && ++uses[*origin.value] <= 2 && tried.size() < most_origins &&
            tried.insert(origin.edge).second)
          explore(k, origin, found);
      }
    }
    std::ranges::stable_sort(found, {}, [](const Arrival& arrival) { return arrival.route.size(); });
    return found;
  }

  // The shortest way from an origin of the last link. The analysis follows it, whether or not a run can.
  Arrival unconfirmed(const Origin& origin) const {
    const std::size_t last = links_.size() - 1;
    return {last,   origin.value.value_or(Datum{}),         last,
            origin, links_[last].search.route(origin.edge), false};
  }

  // Looks for a link at which one of its own constants arrives, and another value too.
  bool show_meeting() {
    const std::vector<Arrival> found = arrivals();
    for (std::size_t k = 0; k < links_.size(); ++k) {
      for (const Arrival& own : found) {
        if (own.link != k || own.origin.value != own.value ||
            links_[own.start].variable != links_[k].variable)
          continue;
        const auto other = std::ranges::find_if(
            found, [&](const Arrival& arrival) { return arrival.link == k && arrival.value != own.value; });
        if (other != found.end()) return show(own, *other), true;
      }
    }
    const Origin* one = other_constant(links_.back(), std::nullopt);
    const Origin* other = one != nullptr ? other_constant(links_.back(), one->value) : nullptr;
    if (other != nullptr) show(unconfirmed(*one), unconfirmed(*other));
    return other != nullptr;
  }

  void show(const Arrival& arrival) {
    const Link& link = links_[arrival.link];
    add_path(link, arrival.route,
             arrival.confirmed ? "On this path " + effects_.name(link.variable) + " is " +
                                     text(link.variable, arrival.value)
                               : "The analysis follows this path",
             note(links_[arrival.start].variable, arrival.origin));
  }

  void show(Arrival first, Arrival second) {
    if (second.value < first.value) std::swap(first, second);
    show_links(first.link);
    show(first);
    show(second);
    const Link& link = links_[first.link];
    const Route& direct = first.route;

    // The routes run together from where they meet. Name the first point on that stretch.
    auto shared = std::mismatch(direct.rbegin(), direct.rend(), second.route.rbegin(), second.route.rend())
                      .first.base();
    shared =
        std::find_if(shared, direct.end(), [](const Edge* edge) { return edge->step.statement != none; });
    Point place = point_of(link);
    if (shared != direct.end()) {
      const PointGraph::Step& step = (*shared)->step;
      place = step.action == none ? Point{step.statement, Side::out} : step.before();
    }
    const bool head = place.side == Side::test ||
                      (place.side == Side::in && procedure_.tree.kind(place.statement) == Kind::while_loop);
    const std::string where = place == procedure_exit
                                  ? "at the exit"
                                  : std::string(head                      ? "at the test of"
                                                : place.side == Side::out ? "after"
                                                                          : "before") +
                                        " the '" + std::string(procedure_.statements[place.statement].kind) +
                                        "' at " + to_string(position_of(procedure_, place.statement));
    result_.remarks.push_back("The values " + text(link.variable, first.value) + " and " +
                              text(link.variable, second.value) + " of " + effects_.name(link.variable) +
                              " meet " + where + ".");
  }

  const Program& program_;
  const Procedure& procedure_;
  const Effects& effects_;
  const Facts& facts_;
  PointGraph graph_;
  Constants analysis_;
  std::vector<Link> links_;
  Explanation result_;
};

}  // namespace

Explanation explain_constant(const Results& results, const Question& question) {
  const Procedure& procedure = results.program.procedures[question.procedure];
  const std::unique_ptr<Facts> facts = results.answers->facts(question.procedure);
  const std::string& fact = question.fact;
  const std::string name = fact.substr(0, fact.find('='));
  const Variable variable = variable_named(procedure, name);
  if (!facts->reached(question.point)) return explain_unreached(procedure, question);

  Explanation result = ConstantExplainer(results.program, procedure, *facts, results.request.summaries.get())
                           .explain(question.point, variable);
  result.fact = fact;
  if (name != fact && result.holds &&
      !std::ranges::binary_search(facts->list(question.point), std::string_view(fact))) {
    result.holds = false;
    result.verdict += ", not " + fact.substr(name.size() + 1) + ",";
  }
  return result;
}

}  // namespace nestflow::driver
