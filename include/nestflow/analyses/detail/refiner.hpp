// What the outcome of a test says about the variables in it.
#pragma once

#include <algorithm>
#include <array>
#include <boost/container/small_vector.hpp>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <ranges>
#include <span>
#include <tuple>
#include <utility>

#include "nestflow/analyses/detail/evaluator.hpp"

namespace nestflow::detail {

// Each function raises a state, and returns false if the outcome is impossible in it. Every shortcut
// depends on the expression alone, or gives what the long way gives, so all of them are monotone.
template <ValueDomain Domain>
class Refiner {
 public:
  using Element = typename Domain::Value;
  using State = MapLattice<Element>;

  Refiner(const Effects& effects, Evaluator<Domain> evaluator) : effects_(effects), evaluator_(evaluator) {}

  bool condition(Expression top, bool holds, State& state) const {
    // Where an `and` holds or an `or` fails, both sides do, one after the other.
    boost::container::small_vector<std::pair<Expression, bool>, 4> right_sides;
    for (;;) {
      if (op(top) == Op::logical_not) {
        holds = !holds;
        top = Effects::right(top);
      } else if (op(top) == (holds ? Op::logical_and : Op::logical_or)) {
        right_sides.emplace_back(Effects::right(top), holds);
        top = effects_.left(top);
      } else {
        if (!(connective(op(top)) ? either_side(top, holds, state) : atom(top, holds, state))) return false;
        if (right_sides.empty()) return true;
        std::tie(top, holds) = right_sides.back();
        right_sides.pop_back();
      }
    }
  }

  bool selection(const Effect& effect, std::uint32_t arm, State& state) const {
    const Element value = evaluator_.value(effects_.terms(effect.value), state);
    const Truth truth = Domain::truth(value);
    if (!truth.can_hold && !truth.can_fail) return false;
    const std::span<const Case> cases = effects_.cases(effect);
    auto next = cases.empty() || arm > cases.back().arm
                    ? cases.end()
                    : std::ranges::lower_bound(cases, arm, {}, &Case::arm);
    const Type type = effects_.terms()[effect.value].type;
    if (!type.is_integral()) return true;
    Element selected =
        next == cases.end() || next->arm != arm ? unmatched(value, type, cases) : Element::top();
    for (; next != cases.end() && next->arm == arm && selected != value; ++next) {
      Element match =
          next->further == 0 ? Evaluate::integer(next->value) : Evaluate::of_range(next->values(), type);
      match.join(value);
      selected.meet(match);
    }
    return selected != Element::top() && (selected == value || impose(effect.value, selected, state));
  }

 private:
  using Evaluate = Evaluator<Domain>;
  // The states in which a condition fails and holds.
  using Outcomes = std::array<std::optional<State>, 2>;

  // Meeting the many ways out of a longer chain of `and` or `or` could take quadratic time.
  static constexpr std::uint32_t most_terms_met = 256;

  Op op(Expression top) const { return effects_.terms()[top].op; }
  static bool connective(Op op) { return op == Op::logical_and || op == Op::logical_or; }

  static Element unmatched(Element value, Type type, std::span<const Case> cases) {
    if (value == Element::bottom()) return value;
    boost::container::small_vector<std::int64_t, 16> numbers;
    for (const Case& selector : cases) numbers.push_back(selector.value);
    std::sort(numbers.begin(), numbers.end());
    // A range can lose only its ends, so come from both sides.
    for (std::size_t k = 0; k < 2 * numbers.size() && value != Element::top(); ++k) {
      Evaluate::refine(Op::unequal, type, value,
                       Evaluate::integer(numbers[std::min(k, (2 * numbers.size()) - 1 - k)]));
    }
    return value;
  }

  // A condition with no `and`, `or` or `not` on top.
  bool atom(Expression top, bool holds, State& state) const {
    const bool compares = is_comparison(op(top));
    const Op relation = compares ? op(top) : Op::unequal;
    const Op wanted = holds ? relation : negated(relation);
    const Expression left = compares ? effects_.left(top) : top;
    const Element x = evaluator_.value(effects_.terms(left), state);
    const Element y =
        compares ? evaluator_.value(effects_.terms(Effects::right(top)), state) : Evaluate::integer(0);
    if (x == Element::top() || y == Element::top()) return false;
    if (!compares) {
      const Truth truth = Domain::truth(x);
      if (!(holds ? truth.can_hold : truth.can_fail)) return false;
    }
    const auto side = [&](Expression operand, Op comparison, const Element& value, const Element& other) {
      Element refined = value;
      Evaluate::refine(comparison, effects_.terms()[left].type, refined, other);
      return refined != Element::top() && (refined == value || impose(operand, refined, state));
    };
    return side(left, wanted, x, y) && (!compares || side(Effects::right(top), mirrored(wanted), y, x));
  }

  // The expression has one of the values in `wanted`. Sums, differences and negations can be undone
  // even where they wrap, so this reaches the variables under them.
  bool impose(Expression top, const Element& wanted, State& state) const {
    while (op(top) == Op::convert && keeps_values(effects_.terms()[top - 1].type, effects_.terms()[top].type))
      --top;
    const std::span<const Term> terms = effects_.terms(top);
    if (terms.size() == 1) return impose_leaf(terms[0], wanted, state);
    if (op(top) != Op::add && op(top) != Op::subtract && op(top) != Op::negate) return true;
    if (terms.back().type != Type{}) return true;
    typename Evaluate::Values values;
    evaluator_.fill(terms, state, values);
    values.back().join(wanted);
    for (std::size_t end = terms.size(); end > 0;) {
      const std::size_t k = --end;
      const Term& term = terms[k];
      if (values[k] == Element::top()) return false;
      if (term.op == Op::negate) {
        values[k - 1].join(Evaluate::apply(Op::subtract, Evaluate::integer(0), values[k]));
      } else if (term.op == Op::add || term.op == Op::subtract) {
        Element& right = values[k - 1];
        Element& left = values[k - 1 - terms[k - 1].size];
        const bool sum = term.op == Op::add;
        left.join(Evaluate::apply(sum ? Op::subtract : Op::add, values[k], right));
        right.join(sum ? Evaluate::apply(Op::subtract, values[k], left)
                       : Evaluate::apply(Op::subtract, left, values[k]));
      } else {
        if (!impose_leaf(term, values[k], state)) return false;
        end -= term.size - 1;
      }
    }
    return true;
  }

  static bool impose_leaf(const Term& term, Element wanted, State& state) {
    if ((term.op != Op::variable && term.op != Op::assigned) || !term.type.is_integral()) return true;
    const auto variable = static_cast<Variable>(term.value);
    wanted.join(state[variable]);
    if (term.type != Type{}) {
      wanted.join(
          Evaluate::of_range(interval::convert(term.type, term.type, Evaluate::range(wanted)), term.type));
    }
    if (wanted == Element::top()) return false;
    state.set(variable, wanted);
    return true;
  }

  bool either_side(Expression top, bool holds, State& state) const {
    std::optional<State> outcome = std::move(split(top, state)[holds ? 1 : 0]);
    if (outcome) state = std::move(*outcome);
    return outcome.has_value();
  }

  // Follows the short-circuit paths through a condition, on a stack of its own.
  Outcomes split(Expression top, const State& start) const {
    struct Frame {
      Expression top;
      State before;
      bool on_right = false;
      std::optional<State> decided{};  // by the left side alone
    };
    boost::container::small_vector<Frame, 4> stack;
    Outcomes outcomes;
    const auto descend = [&](Expression at, const State& state) {
      while (connective(op(at)) || op(at) == Op::logical_not) {
        stack.push_back({at, state});
        at = op(at) == Op::logical_not ? Effects::right(at) : effects_.left(at);
      }
      for (const bool holds : {false, true}) {
        std::optional<State>& outcome = outcomes[holds ? 1 : 0];
        outcome = state;
        if (!atom(at, holds, *outcome)) outcome.reset();
      }
    };
    descend(top, start);
    while (!stack.empty()) {
      Frame& frame = stack.back();
      const std::size_t decides = op(frame.top) == Op::logical_or ? 1 : 0;
      if (op(frame.top) == Op::logical_not) {
        outcomes[0].swap(outcomes[1]);
      } else if (!frame.on_right && outcomes[1 - decides]) {
        frame.on_right = true;
        frame.decided = std::move(outcomes[decides]);
        descend(Effects::right(frame.top), State(std::move(*outcomes[1 - decides])));
        continue;
      } else if (effects_.terms()[frame.top].size > most_terms_met) {
        if (frame.decided || outcomes[decides]) outcomes[decides] = std::move(frame.before);
      } else if (frame.decided) {
        if (outcomes[decides]) frame.decided->meet(*outcomes[decides]);
        outcomes[decides] = std::move(frame.decided);
      }
      stack.pop_back();
    }
    return outcomes;
  }

  const Effects& effects_;
  Evaluate evaluator_;
};

}  // namespace nestflow::detail
