// An equation is settled on each path by the last step that changes one of its variables, or by a test.
#include <algorithm>
#include <bit>
#include <charconv>
#include <map>
#include <string_view>

#include "driver/equation_facts.hpp"
#include "driver/explain/explainers.hpp"
#include "driver/explain/search.hpp"

namespace nestflow::driver {
namespace {

[[noreturn]] void refuse_equation(const std::string& text) {
  throw Error("'" + text + "' is no variable, sum or equation; write one as in 'a + 2*b = 13'");
}

// Its left side less its right side. The text has no spaces, and each term is `3`, `x` or `3*x`.
AffineForm read_equation(const Procedure& procedure, const std::string& text) {
  std::map<Variable, std::uint64_t> sums;  // the constant is under `none`
  std::uint64_t side = 1;
  for (std::string_view rest = text; !rest.empty();) {
    if (rest.front() == '=' && side == 1 && rest.size() < text.size()) {
      side = ~std::uint64_t{0};
      rest.remove_prefix(1);
    }
    const std::uint64_t sign = rest.starts_with('-') ? 0 - side : side;
    if (rest.starts_with('-') || rest.starts_with('+')) rest.remove_prefix(1);
    std::string_view term = rest.substr(0, rest.find_first_of("+-="));
    rest.remove_prefix(term.size());
    if (term.empty()) refuse_equation(text);

    std::uint64_t factor = 1;
    const char* const digits_end = std::from_chars(term.data(), term.data() + term.size(), factor).ptr;
    const bool numbered = digits_end != term.data();
    // The greatest number has 20 digits, and one that does not fit leaves `factor` as it was.
    if (digits_end - term.data() >= 20 && factor == 1) refuse_equation(text);
    term.remove_prefix(static_cast<std::size_t>(digits_end - term.data()));
    if (numbered && !term.empty() && !term.starts_with('*')) refuse_equation(text);
    const Variable variable =
        term.empty() ? none : variable_named(procedure, std::string(term.substr(numbered ? 1 : 0)));
    sums[variable] += sign * factor;
  }
  AffineForm form;
  for (const auto& [variable, sum] : sums) {
    if (variable == none) {
      form.constant = static_cast<std::int64_t>(sum);
    } else if (sum != 0) {
      form.terms.emplace_back(variable, static_cast<std::int64_t>(sum));
    }
  }
  if (form.terms.empty()) refuse_equation(text);
  return form;
}

class EquationExplainer {
 public:
  EquationExplainer(const Procedure& procedure, const EquationFacts& facts, const std::string& fact)
      : procedure_(procedure),
        facts_(facts),
        graph_(procedure.tree),
        is_equation_(fact.find('=') != std::string::npos) {
    // `x = 1 mod 4` has lost its spaces.
    const std::size_t mod = fact.rfind("mod");
    std::uint64_t modulus = 0;
    const bool congruence = is_equation_ && mod != std::string::npos && mod > 0 && fact[mod - 1] >= '0' &&
                            fact[mod - 1] <= '9' &&
                            std::from_chars(fact.data() + mod + 3, fact.data() + fact.size(), modulus).ptr ==
                                fact.data() + fact.size() &&
                            modulus > 1;
    if (congruence && !std::has_single_bit(modulus))
      throw Error("'affine' knows only of a modulus that is a power of two");
    sum_ = read_equation(procedure, congruence ? fact.substr(0, mod) : fact);
    wanted_ = 0 - static_cast<std::uint64_t>(is_equation_ ? std::exchange(sum_.constant, 0) : 0);
    unsigned width = 0;
    for (const auto& term : sum_.terms) width = std::max(width, procedure.effects.type(term.first).bits());
    spare_ = 64 - (congruence ? std::countr_zero(modulus) : static_cast<int>(std::clamp(width, 1U, 64U)));
    name_ = to_string(sum_, procedure.effects) + (congruence ? " mod " + std::to_string(modulus) : "");
    as_residue_ = congruence;
  }

  Explanation explain(const Question& question) const {
    constexpr std::size_t most_paths = 3;
    const std::optional<std::uint64_t> here = known(question.point);
    Explanation result{question.fact, question.point, here && (!is_equation_ || *here == wanted_ << spare_),
                       words(here)};
    if (here && !result.holds) result.verdict += ", not " + number(wanted_ << spare_) + ",";

    const UpstreamSearch search(
        graph_, Direction::forward, graph_.node(question.point), [&](const Edge& edge) {
          using enum UpstreamSearch::Verdict;
          const Point from = graph_.point(edge.from);
          if (from.statement != none && !facts_.reached(from)) return closed;
          const bool learns = edge.test != none && known(nearest_point(edge.to, Direction::forward)) &&
                              !known(nearest_point(edge.from, Direction::backward));
          return learns || changes(edge) ? decides : passes;
        });
    for (const Edge* edge : search.deciders()) {
      if (result.paths.size() == most_paths) break;
      result.paths.push_back(make_path(procedure_, graph_, Direction::forward, search.route(edge),
                                       question.point, "The analysis follows this path", note(edge)));
    }
    remark_on_variables(question.point, result);
    return result;
  }

 private:
  using Edge = PointGraph::Edge;

  // The bits that count are the highest, as they are in `Equations`.
  std::optional<std::uint64_t> known(Point point) const {
    if (point.statement == none || !facts_.reached(point)) return std::nullopt;
    const auto raised = [&](std::int64_t factor) {
      return static_cast<std::int64_t>(static_cast<std::uint64_t>(factor) << spare_);
    };
    AffineForm form{sum_.terms, raised(sum_.constant)};
    for (auto& term : form.terms) term.second = raised(term.second);
    const std::optional<std::int64_t> value = facts_.equations(point)->constant(form);
    return value ? std::optional(static_cast<std::uint64_t>(*value)) : std::nullopt;
  }
  std::string number(std::uint64_t raised) const {
    return as_residue_ ? std::to_string(raised >> spare_)
                       : std::to_string(static_cast<std::int64_t>(raised) >> spare_);
  }
  std::string words(std::optional<std::uint64_t> value) const {
    return name_ + (value ? " is " + number(*value) : " is not constant");
  }

  // Only points have values. One is never more than a few edges away, unless the way forks.
  Point nearest_point(PointGraph::Node node, Direction direction) const {
    while (graph_.point(node).statement == none && graph_.outflow(node, direction).size() == 1) {
      node = graph_.outflow(node, direction).front()->sink(direction);
    }
    return graph_.point(node);
  }
  bool mentions(Variable variable) const {
    return std::ranges::any_of(sum_.terms, [&](const auto& term) { return term.first == variable; });
  }
  bool changes(const Edge& edge) const {
    bool found = false;
    if (edge.step.action == none) return found;
    procedure_.effects.for_each_changed(procedure_.effects[edge.step.action],
                                        [&](Variable v) { found = found || mentions(v); });
    return found;
  }

  std::string note(const Edge* edge) const {
    if (edge == nullptr) return name_ + " may be anything there";
    const std::string after = words(known(nearest_point(edge->to, Direction::forward)));
    if (!changes(*edge)) return "the test shows that " + after;
    const Variable target = procedure_.effects[edge->step.action].target;
    return (target != none ? "assigns " + procedure_.effects.name(target)
                           : std::string("changes a variable")) +
           ", and then " + after;
  }

  void remark_on_variables(Point point, Explanation& result) const {
    std::string related;
    for (const Equation& equation : facts_.equations(point)->list()) {
      if (std::ranges::any_of(equation.terms, [&](const auto& term) { return mentions(term.first); })) {
        related.append(related.empty() ? "" : ", ") += to_string(equation, procedure_.effects);
      }
    }
    if (!related.empty()) result.remarks.push_back("Known here: " + related + ".");
  }

  const Procedure& procedure_;
  const EquationFacts& facts_;
  PointGraph graph_;
  bool is_equation_;
  bool as_residue_ = false;
  AffineForm sum_;
  std::uint64_t wanted_ = 0;
  int spare_ = 0;  // of 64, the bits that do not count
  std::string name_;
};

}  // namespace

Explanation explain_equation(const Results& results, const Question& question) {
  const Procedure& procedure = results.program.procedures[question.procedure];
  const std::unique_ptr<Facts> facts = results.answers->facts(question.procedure);
  const EquationExplainer explainer(procedure, dynamic_cast<const EquationFacts&>(*facts), question.fact);
  return facts->reached(question.point) ? explainer.explain(question)
                                        : explain_unreached(procedure, question);
}

}  // namespace nestflow::driver
