// A variable is not constant because two values meet, because it is an input, or because it is computed
// from another such variable. The last case is followed upstream until one of the others turns up.
#include "nestflow/analyses/constants.hpp"

#include <algorithm>
#include <charconv>
#include <optional>
#include <set>
#include <unordered_map>

#include "report/escape.hpp"
#include "report/explain/explanation.hpp"
#include "report/explain/search.hpp"

namespace nestflow::report {
namespace {

class ConstantExplainer {
 public:
  ConstantExplainer(const Program& program, const Procedure& procedure, BindingFacts& facts)
      : program_(program),
        procedure_(procedure),
        effects_(procedure.effects),
        facts_(facts),
        graph_(procedure.tree),
        analysis_(effects_) {
    for (Variable v = 0; v < effects_.variables(); ++v) variables_.emplace(effects_.name(v), v);
  }

  Explanation explain(Point point, Variable variable) {
    const std::string& name = effects_.name(variable);
    const std::optional<Datum> value = known(state(graph_.node(point)), variable);
    result_ = {name, point, value.has_value(), name + (value ? " is " + text(*value) : " is not constant")};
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

  std::string text(Datum datum) const {
    return datum.channel ? program_.channels[static_cast<std::size_t>(datum.number)].name
                         : std::to_string(datum.number);
  }

  Datum datum(std::string_view json) const {
    Datum result{0, json.starts_with('"')};
    if (!result.channel) std::from_chars(json.data(), json.data() + json.size(), result.number);
    while (result.channel && json_string(text(result)) != json) ++result.number;
    return result;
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
      result = Constants::boundary();
      for (const auto& [name, json] : facts_.bindings(point))
        result->set(variables_.at(name), Constant(datum(json)));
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
                const bool assigns =
                    edge.step.action != none && effects_[edge.step.action].target == variable;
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
    // A condition's arc shows as the test that it leaves.
    if (!route.empty() && route.front()->test != none)
      route.insert(route.begin(), graph_.inflow(route.front()->from, forward).front());
    result_.paths.push_back(
        make_path(procedure_, forward, std::move(route), point_of(link), std::move(title), std::move(note)));
  }

  std::string note(Variable variable, const Origin& origin) const {
    const std::string& name = effects_.name(variable);
    if (origin.edge == nullptr) return name + " is an input";
    if (origin.edge->test != none)
      return "the test shows that " + name + " is " + text(origin.value.value_or(Datum{}));
    if (origin.value) return name + " becomes " + text(*origin.value);
    const Effect& effect = effects_[origin.edge->step.action];
    if (effect.role == Role::receive) return name + " gets a message";
    return effect.value == none ? name + " is read from the input" : name + " gets a value that is not known";
  }

  void explain_known(Node node, Variable variable, Datum value) {
    const Link& link = links_.emplace_back(trace(node, variable));
    if (link.origins.empty()) return;
    const auto same = std::ranges::find(link.origins, std::optional(value), &Origin::value);
    const Origin& origin = same != link.origins.end() ? *same : link.origins.front();
    add_path(link, link.search.route(origin.edge), "Every path to here says so, such as this",
             note(variable, origin));
  }

  void explain_unknown(Node node, Variable variable) {
    std::set<std::pair<const Edge*, Variable>> followed;
    links_.reserve(most_links);
    while (links_.size() < most_links) {
      Link& link = links_.emplace_back(trace(node, variable));
      if (show_meeting() || show_input(link)) return;
      for (const Origin& origin : link.origins) {
        for (const Variable operand : unknown_operands(origin)) {
          if (link.computed != nullptr || !followed.emplace(origin.edge, operand).second) continue;
          link.computed = origin.edge;
          node = origin.edge->from;
          variable = operand;
        }
      }
      if (link.computed == nullptr) {
        show_links(links_.size() - 1);
        result_.remarks.push_back(effects_.name(link.variable) +
                                  " depends on its own earlier value, round a loop.");
        return;
      }
    }
    show_links(3);
    result_.remarks.push_back("The chain goes on: ask about " + effects_.name(links_[3].variable) +
                              " there.");
  }

  std::vector<Variable> unknown_operands(const Origin& origin) {
    std::vector<Variable> operands;
    if (origin.value || origin.edge == nullptr) return operands;
    const Effect& effect = effects_[origin.edge->step.action];
    if (effect.value == none || effect.role == Role::receive) return operands;
    const State before = state(origin.edge->from);
    for (const Term& term : effects_.terms(effect.value)) {
      if (term.op == Op::cell || term.op == Op::call) return {};
      const auto operand = static_cast<Variable>(term.value);
      if (term.op == Op::variable && !known(before, operand)) operands.push_back(operand);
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
               name + " comes from " + operand + ", which is not constant there",
               "computes " + name + " from " + operand);
    }
  }

  bool show_input(const Link& link) {
    const auto input = std::ranges::find_if(link.origins, [&](const Origin& origin) {
      return !origin.value && unknown_operands(origin).empty();
    });
    if (input == link.origins.end()) return false;
    show_links(links_.size() - 1);
    add_path(link, link.search.route(input->edge),
             "On this path " + effects_.name(link.variable) + " may be anything",
             note(link.variable, *input));
    return true;
  }

  // Follows a constant of the last link down through the others, and looks for a link that has another.
  bool show_meeting() {
    const Link& last = links_.back();
    std::set<Datum> tried;
    for (const Origin& start : last.origins) {
      if (!start.value || tried.size() == most_links || !tried.insert(*start.value).second) continue;
      Route route;
      State along = state(start.edge->from);
      std::optional<Meeting> nearest;
      for (std::size_t k = links_.size(); k-- > 0;) {
        const Link& link = links_[k];
        for (const Edge* edge : link.search.route(&link == &last ? start.edge : link.computed)) {
          along = route.empty() && edge->test == none ? state(edge->to) : pass(*edge, std::move(along));
          route.push_back(edge);
        }
        const std::optional<Datum> value = &link == &last ? start.value : known(along, link.variable);
        const auto other = std::ranges::find_if(link.origins, [&](const Origin& origin) {
          return value && origin.value && origin.value != value;
        });
        if (other != link.origins.end()) nearest = {k, route, start, value.value_or(Datum{}), *other};
      }
      if (nearest) {
        show(*nearest);
        return true;
      }
    }
    return false;
  }

  struct Meeting {
    std::size_t link;
    Route route;
    Origin start;
    Datum value;
    Origin other;
  };

  void show(const Meeting& meeting) {
    show_links(meeting.link);
    const Link& link = links_[meeting.link];
    const std::string& name = effects_.name(link.variable);
    const Route direct = link.search.route(meeting.other.edge);
    const std::string first = text(meeting.other.value.value_or(Datum{}));
    add_path(link, direct, "On this path " + name + " is " + first, note(link.variable, meeting.other));
    add_path(link, meeting.route, "On this path " + name + " is " + text(meeting.value),
             note(links_.back().variable, meeting.start));

    // The routes run together from where they meet. Name the first point on that stretch.
    auto shared = std::mismatch(direct.rbegin(), direct.rend(), meeting.route.rbegin(), meeting.route.rend())
                      .first.base();
    shared =
        std::find_if(shared, direct.end(), [](const Edge* edge) { return edge->step.statement != none; });
    Point place = point_of(link);
    if (shared != direct.end()) {
      const detail::Step& step = (*shared)->step;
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
    result_.remarks.push_back("The values " + first + " and " + text(meeting.value) + " of " + name +
                              " meet " + where + ".");
  }

  const Program& program_;
  const Procedure& procedure_;
  const Effects& effects_;
  BindingFacts& facts_;
  PointGraph graph_;
  Constants analysis_;
  std::unordered_map<std::string_view, Variable> variables_;
  std::vector<Link> links_;
  Explanation result_;
};

}  // namespace

Explanation explain_constant(const Program& program, const Procedure& procedure, BindingFacts& facts,
                             Point point, Variable variable) {
  return ConstantExplainer(program, procedure, facts).explain(point, variable);
}

}  // namespace nestflow::report
