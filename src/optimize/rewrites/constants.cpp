// Replaces a variable that has one value by that value, and folds the operators on constants.
#include <algorithm>

#include "optimize/rewrites/rewrites.hpp"
#include "optimize/rewrites/wording.hpp"

namespace nestflow::optimize {
namespace {

// Simplifies the last expression of some terms, whose operands are simplified already.
class Folder {
 public:
  Folder(const Body& body, Terms& terms)
      : body_(body), terms_(terms), top_(terms.size() - 1), op_(terms.back().op) {}

  // If the expression is `tested`, it matters only whether it is 0.
  void fold(bool tested) {
    if (op_ == Op::negate || op_ == Op::logical_not) {
      if (right().op != Op::integer) return;
      become(*compute(op_ == Op::negate ? Op::subtract : Op::equal, {0}, {right().value}));
    } else if (is_shortcut(op_)) {
      shortcut(tested);
    } else if (is_binary(op_) && is_constant(left()) && is_constant(right())) {
      if (const auto number = compute(op_, datum(left()), datum(right()))) become(*number);
    } else if (is_arithmetic(op_)) {
      identities();
    }
  }

 private:
  static bool is_constant(const Term& term) { return term.op == Op::integer || term.op == Op::channel; }
  static Datum datum(const Term& term) { return {term.value, term.op == Op::channel}; }
  static bool is_truth(const Term& term) {
    return is_comparison(term.op) || is_shortcut(term.op) || term.op == Op::logical_not;
  }

  const Term& left() const { return terms_[left_of(terms_, top_)]; }
  const Term& right() const { return terms_[top_ - 1]; }
  void become(std::int64_t number) { replace_last(terms_, integer_term(number)); }
  void keep_left() { terms_.resize(left_of(terms_, top_) + 1); }
  // The left operand is one term.
  void keep_right() {
    terms_.erase(terms_.begin() + static_cast<std::ptrdiff_t>(left_of(terms_, top_)));
    terms_.pop_back();
  }
  bool is_safe() const { return body_.is_safe(subtree(terms_, top_)); }

  void shortcut(bool tested) {
    const bool decider = op_ == Op::logical_or;
    const auto decides = [&](const Term& term) {
      return term.op == Op::integer && (term.value != 0) == decider;
    };
    if (decides(left()) || (decides(right()) && is_safe())) {
      become(decider ? 1 : 0);
    } else if (left().op == Op::integer && right().op == Op::integer) {
      become(decider ? 0 : 1);
    } else if (left().op == Op::integer && (tested || is_truth(right()))) {
      keep_right();
    } else if (right().op == Op::integer && !decides(right()) && (tested || is_truth(left()))) {
      keep_left();
    }
  }

  void identities() {
    if (body_.may_be_channel(left()) || body_.may_be_channel(right())) return;
    const bool sum = op_ == Op::add || op_ == Op::subtract;
    const std::int64_t neutral = sum ? 0 : 1;
    if (op_ != Op::remainder && is_integer(right(), neutral)) {
      keep_left();
    } else if ((op_ == Op::add || op_ == Op::multiply) && is_integer(left(), neutral)) {
      keep_right();
    } else if (op_ == Op::multiply && (is_integer(left(), 0) || is_integer(right(), 0))) {
      if (is_safe()) become(0);
    } else if (right().op == Op::integer && (sum || op_ == Op::multiply)) {
      gather(sum);
    }
  }

  // (x + 1) - 3 is x - 2, and (x * 2) * 3 is x * 6: wrapping arithmetic is associative.
  void gather(bool sum) {
    const Op inner = left().op;
    if (sum ? inner != Op::add && inner != Op::subtract : inner != Op::multiply) return;
    if (terms_[top_ - 3].op != Op::integer) return;
    const Op joint = !sum ? Op::multiply : inner == op_ ? Op::add : Op::subtract;
    const std::int64_t number = *compute(joint, {terms_[top_ - 3].value}, {right().value});
    keep_left();
    const bool flips = sum && number < 0 && number != Range::bottom().low();
    terms_[top_ - 3].value = flips ? -number : number;
    if (flips) terms_.back().op = inner == Op::add ? Op::subtract : Op::add;
  }

  const Body& body_;
  Terms& terms_;
  std::size_t top_;
  Op op_;
};

std::vector<bool> tested_terms(const Effect& effect, TermSpan terms) {
  std::vector<bool> tested(terms.size());
  tested.back() = effect.role == Role::condition;
  for (std::size_t k = 0; k < terms.size(); ++k) {
    if (is_shortcut(terms[k].op) || terms[k].op == Op::logical_not) tested[k - 1] = true;
    if (is_shortcut(terms[k].op)) tested[left_of(terms, k)] = true;
  }
  return tested;
}

}  // namespace

void propagate_constants(Body& body, Batch batch) {
  std::vector<std::pair<Site, Terms>> changes;
  for (const Id id : batch) {
    for (const Site site : body.sites(id)) {
      const std::optional<Values> values = body.facts().values(body.before(site));
      if (!values) continue;
      const TermSpan terms = body.terms(site);
      const std::vector<bool> tested = tested_terms(body.effect(site), terms);
      Terms folded = rebuild(terms, [&](std::size_t k, Terms& copy) {
        if (terms[k].op != Op::variable) return Folder(body, copy).fold(tested[k]);
        const Variable v = variable_of(terms[k]);
        if (const Datum* const datum = values->constants[v].value()) {
          copy.back() = {.value = datum->number, .op = datum->channel ? Op::channel : Op::integer};
        } else if (values->ranges[v].low() == values->ranges[v].high()) {
          copy.back() = integer_term(values->ranges[v].low());
        }
      });
      if (same_terms(terms, folded)) continue;
      body.remark(id, [&] {
        return std::pair(becomes(body, terms, folded), known_values(body, terms, *values, false));
      });
      changes.emplace_back(site, std::move(folded));
    }
  }
  for (const auto& [site, terms] : changes) body.set_terms(site, terms);
}

}  // namespace nestflow::optimize
