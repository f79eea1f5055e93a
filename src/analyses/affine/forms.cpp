#include "analyses/affine/forms.hpp"

#include <algorithm>
#include <utility>

#include "analyses/affine/coordinates.hpp"
#include "nestflow/analyses/procedure_summary.hpp"

namespace nestflow {
namespace detail {
namespace {

// Takes the terms in postorder, with a stack of the operands' forms.
class Linearizer {
 public:
  Linearizer(const Effects& effects, Expression expression, const ProcedureSummaries* summaries,
             const Ranges::Value* state)
      : effects_(effects), terms_(effects.terms(expression)), summaries_(summaries), state_(state) {}

  std::optional<Linearized> run() && {
    for (std::size_t k = 0; k < terms_.size(); ++k) {
      std::size_t operands = 0;
      for (std::size_t end = k; end > k + 1 - terms_[k].size; end -= terms_[end - 1].size) ++operands;
      Sum sum = terms_[k].type.is_integral() ? form(k, std::span(stack_.data(), stack_.size()).last(operands))
                                             : Sum{};
      if (variables_in(sum) > most_affine_variables) sum = {};
      if (sum.width == 0 && terms_[k].op != Op::cell) sum = constant_at(k);
      stack_.resize(stack_.size() - operands);
      stack_.push_back(std::move(sum));
    }
    if (stack_.back().width == 0) return std::nullopt;
    return Linearized{to_form(stack_.back().vector), stack_.back().width};
  }

 private:
  // Right in its lowest `width` bits, so that 0 means unknown.
  struct Sum {
    SparseVector vector{};
    unsigned width = 0;
  };
  static constexpr std::uint64_t minus_one = ~std::uint64_t{0};

  static std::size_t variables_in(const Sum& sum) {
    return sum.vector.size() - (!sum.vector.empty() && sum.vector.back().index == constant_index ? 1 : 0);
  }
  static Sum number(std::int64_t value) {
    return {value == 0 ? SparseVector() : SparseVector{{constant_index, static_cast<std::uint64_t>(value)}},
            64};
  }
  static Sum plus(Sum x, std::uint64_t factor, const Sum& y) {
    if (factor == 0) return x;
    x.width = std::min(x.width, y.width);
    if (x.width == 0) return {};
    add_multiple(x.vector, factor, y.vector);
    return x;
  }

  const Range& range(std::size_t k) {
    if (ranges_.empty()) {
      const Evaluator<RangeDomain> evaluator(summaries_ != nullptr ? summaries_->results<RangeDomain>()
                                                                   : nullptr);
      evaluator.fill(terms_, state_ != nullptr ? *state_ : Ranges::boundary(), ranges_);
    }
    return ranges_[k];
  }
  Sum constant_at(std::size_t k) {
    return terms_[k].type.is_integral() && range(k).low() == range(k).high() ? number(range(k).low()) : Sum{};
  }
  // The value of an operand that can serve as a coefficient.
  std::optional<std::uint64_t> factor(std::size_t k, const Sum& sum) {
    if (sum.width == 64 && variables_in(sum) == 0) return sum.vector.empty() ? 0 : sum.vector[0].value;
    if (range(k).low() != range(k).high()) return std::nullopt;
    return static_cast<std::uint64_t>(range(k).low());
  }

  Sum form(std::size_t k, std::span<const Sum> operands) {
    const Term& term = terms_[k];
    if (term.op == Op::integer) return number(term.value);
    Sum sum;
    if (term.op == Op::variable || term.op == Op::assigned) {
      const auto variable = static_cast<Variable>(term.value);
      if (effects_.type(variable).is_integral())
        sum = {{{index_of(variable), 1}}, effects_.type(variable).bits()};
    } else if (term.op == Op::call) {
      sum = call(term, operands);
    } else if (term.op == Op::convert) {
      sum = operands[0];
    } else {
      sum = arithmetic(k, operands);
      // C's signed overflow may give any value, and ranges then say just that.
      if (sum.width != 0 && term.type.kind() == Type::Kind::signed_integer && range(k) == Range::bottom())
        return {};
    }
    sum.width = std::min(sum.width, term.type.bits());
    return sum;
  }

  Sum arithmetic(std::size_t k, std::span<const Sum> operands) {
    switch (terms_[k].op) {
      case Op::negate: return plus(number(0), minus_one, operands[0]);
      case Op::bit_not: return plus(number(-1), minus_one, operands[0]);
      case Op::add: return plus(operands[0], 1, operands[1]);
      case Op::subtract: return plus(operands[0], minus_one, operands[1]);
      case Op::multiply: return product(k, operands[0], operands[1]);
      case Op::shift_left: {
        const std::optional<std::uint64_t> count = factor(k - 1, operands[1]);
        return count && *count < terms_[k].type.bits()
                   ? plus(number(0), std::uint64_t{1} << *count, operands[0])
                   : Sum{};
      }
      default: return {};
    }
  }

  // A written number is the better factor: a variable that is constant here may have equations of its own.
  Sum product(std::size_t k, const Sum& left, const Sum& right) {
    const bool left_first = left.width != 0 && variables_in(left) == 0;
    for (const bool by_left : {left_first, !left_first}) {
      const auto by = by_left ? factor(k - 1 - terms_[k - 1].size, left) : factor(k - 1, right);
      if (by) return plus(number(0), *by, by_left ? right : left);
    }
    return {};
  }

  Sum call(const Term& term, std::span<const Sum> arguments) const {
    const ResultSummary* const summary =
        summaries_ != nullptr ? summaries_->result_of(term, arguments.size()) : nullptr;
    if (summary == nullptr || !summary->result) return {};
    Sum sum = number(summary->result->constant);
    for (const auto& [parameter, by] : summary->result->terms) {
      sum = plus(std::move(sum), static_cast<std::uint64_t>(by), arguments[parameter]);
    }
    return sum;
  }

  const Effects& effects_;
  std::span<const Term> terms_;
  const ProcedureSummaries* summaries_;
  const Ranges::Value* state_;
  boost::container::small_vector<Sum, 8> stack_;
  Evaluator<RangeDomain>::Values ranges_;  // of all terms, once one is needed
};

}  // namespace

std::optional<Linearized> linearize(const Effects& effects, Expression expression,
                                    const ProcedureSummaries* summaries, const Ranges::Value* state) {
  const Op top = effects.terms()[expression].op;
  if (top == Op::cell || top == Op::load) return std::nullopt;
  return Linearizer(effects, expression, summaries, state).run();
}

std::optional<Linearized> assigned_form(const Effects& effects, const Effect& effect,
                                        const ProcedureSummaries* summaries, const Ranges::Value* state) {
  if (effect.target == none || effect.value == none || effect.role == Role::receive) return std::nullopt;
  const Type type = effects.type(effect.target);
  if (!type.is_integral()) return std::nullopt;
  // A callee may change a variable before or after the action reads it.
  const auto accesses = effects.accesses(effect);
  if (std::ranges::any_of(accesses, &Access::changes)) return std::nullopt;
  std::optional<Linearized> assigned = linearize(effects, effect.value, summaries, state);
  if (assigned) assigned->width = std::min(assigned->width, type.bits());
  return assigned;
}

}  // namespace detail

std::optional<AffineForm> affine_form(const Effects& effects, Expression expression,
                                      const ProcedureSummaries* summaries) {
  std::optional<detail::Linearized> found = detail::linearize(effects, expression, summaries, nullptr);
  if (!found || found->width != 64) return std::nullopt;
  return std::move(found->form);
}

}  // namespace nestflow
