// The abstract value of an expression.
#pragma once

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <cstddef>
#include <cstdint>
#include <span>

#include "nestflow/algebra/map_lattice.hpp"
#include "nestflow/analyses/call_results.hpp"
#include "nestflow/analyses/value_domain.hpp"
#include "nestflow/ir/effects.hpp"

namespace nestflow::detail {

inline bool divides(std::span<const Term> terms) {
  return std::ranges::any_of(terms,
                             [](const Term& t) { return t.op == Op::divide || t.op == Op::remainder; });
}

template <ValueDomain Domain>
class Evaluator {
 public:
  using Element = typename Domain::Value;
  using State = MapLattice<Element>;
  // One for each term of an expression.
  using Values = boost::container::small_vector<Element, 12>;

  // Without `calls`, a call may yield anything.
  explicit Evaluator(const CallResults<Element>* calls) : calls_(calls) {}

  // Whether evaluating these terms can be known to stop the program.
  bool may_stop(std::span<const Term> terms) const {
    const auto never_returns = [this](const Term& t) { return t.op == Op::call && !calls_->may_return(t); };
    return divides(terms) || (calls_ != nullptr && std::ranges::any_of(terms, never_returns));
  }

  static Element integer(std::int64_t number) { return Domain::of({number, false}); }

  static Element apply(Op op, const Element& x, const Element& y) {
    return x == Element::top() || y == Element::top() ? Element::top() : Domain::apply(op, x, y);
  }

  // Other types than Nest's are followed through intervals.
  static Range range(const Element& x) {
    if constexpr (TypedValueDomain<Domain>) {
      return Domain::range(x);
    } else {
      return x == Element::top() ? Range::top() : Range::bottom();
    }
  }
  // A variable that may hold anything of its type gets the bottom, so that no state stores it.
  static Element of_range(const Range& x, Type type) {
    if (x == interval::all(type)) return Element::bottom();
    if constexpr (TypedValueDomain<Domain>) {
      return Domain::of_range(x);
    } else {
      return x == Range::top() ? Element::top() : Element::bottom();
    }
  }

  static void refine(Op comparison, Type type, Element& x, const Element& y) {
    if (type == Type{}) return Domain::refine(comparison, x, y);
    x.join(of_range(interval::refine(comparison, type, range(x), range(y)), type));
  }

  Element value(std::span<const Term> terms, const State& state) const {
    return terms.size() == 1 ? leaf(terms[0], state) : compound(terms, state);
  }

  void fill(std::span<const Term> terms, const State& state, Values& values) const {
    values.reserve(terms.size());
    for (std::size_t k = 0; k < terms.size(); ++k) {
      values.push_back(terms[k].size == 1 ? leaf(terms[k], state) : inner(terms, k, values));
    }
  }

 private:
  Element compound(std::span<const Term> terms, const State& state) const {
    const Op top = terms.back().op;
    if ((top == Op::cell || (top == Op::call && calls_ == nullptr)) && !may_stop(terms))
      return Element::bottom();
    if (terms.size() == 3 && terms[1].size == 1 && top >= Op::add && top <= Op::greater_equal &&
        terms[0].type == Type{}) {
      return apply(top, leaf(terms[0], state), leaf(terms[1], state));
    }
    Values values;
    fill(terms, state, values);
    return values.back();
  }

  Element leaf(const Term& term, const State& state) const {
    // Only an analysis across processes puts a shared variable into the state.
    if (term.op == Op::variable || term.op == Op::assigned || term.op == Op::shared)
      return state[static_cast<Variable>(term.value)];
    if ((term.op == Op::integer && term.type.is_integral()) || term.op == Op::channel)
      return Domain::of({term.value, term.op == Op::channel});
    return call(term, {});
  }

  Element inner(std::span<const Term> terms, std::size_t k, const Values& values) const {
    const Op op = terms[k].op;
    const Element& right = values[k - 1];
    const Type type = terms[k].type;
    if (op == Op::negate && type == Type{}) return apply(Op::subtract, integer(0), right);
    if (op == Op::negate || op == Op::bit_not) return of_range(interval::apply(op, type, range(right)), type);
    if (op == Op::convert) return of_range(interval::convert(terms[k - 1].type, type, range(right)), type);
    if (op == Op::logical_not) {
      const Truth truth = Domain::truth(right);
      return boolean({truth.can_fail, truth.can_hold});
    }
    if (op == Op::cell || op == Op::call || op > Op::select) {
      Values operands;
      for (std::size_t end = k; end > k + 1 - terms[k].size; end -= terms[end - 1].size) {
        if (values[end - 1] == Element::top()) return Element::top();
        operands.push_back(values[end - 1]);
      }
      std::reverse(operands.begin(), operands.end());
      return call(terms[k], {operands.data(), operands.size()});
    }
    const std::size_t before = k - 1 - terms[k - 1].size;
    const Element& left = values[before];
    if (op == Op::select) {
      const Truth truth = Domain::truth(values[before - terms[before].size]);
      Element either = truth.can_hold ? left : Element::top();
      if (truth.can_fail) either.meet(right);
      return either;
    }
    if (op != Op::logical_and && op != Op::logical_or) {
      if (terms[before].type == Type{} && !is_bitwise(op)) return apply(op, left, right);
      return of_range(interval::apply(op, terms[before].type, range(left), range(right)), type);
    }
    const Truth a = Domain::truth(left);
    const Truth b = Domain::truth(right);
    if (op == Op::logical_and)
      return boolean({a.can_hold && b.can_hold, a.can_fail || (a.can_hold && b.can_fail)});
    return boolean({a.can_hold || (a.can_fail && b.can_hold), a.can_fail && b.can_fail});
  }

  Element call(const Term& term, std::span<const Element> arguments) const {
    return term.op == Op::call && calls_ != nullptr ? calls_->result(term, arguments) : Element::bottom();
  }

  static Element boolean(Truth truth) {
    Element x = truth.can_hold ? integer(1) : Element::top();
    if (truth.can_fail) x.meet(integer(0));
    return x;
  }

  const CallResults<Element>* calls_;
};

}  // namespace nestflow::detail
