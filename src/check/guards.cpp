#include "check/guards.hpp"

#include <algorithm>
#include <utility>

namespace nestflow::check {
namespace {

// Larger expressions say nothing, which also bounds the recursion.
constexpr std::uint32_t most_terms = 200;
constexpr std::size_t most_claims = 64;
constexpr std::ptrdiff_t most_alike = 12;
constexpr Span anything{};
constexpr Span zero{0, 0};

bool implies(const Claims& claims, const Claim& claim) {
  return std::ranges::any_of(claims, [&](const Claim& known) {
    if (known.subject != claim.subject) return false;
    if (claim.inside) return known.inside && claim.span.covers(known.span);
    return known.inside ? known.span.misses(claim.span) : known.span.covers(claim.span);
  });
}

template <class SomeClaims>
auto bounds_of(SomeClaims& claims, Expression subject) {
  return std::ranges::find_if(claims, [&](const Claim& c) { return c.inside && c.subject == subject; });
}

bool is_junction(Op op) { return op == Op::logical_and || op == Op::logical_or; }

Span known_span(const Claims& claims, Expression subject, Span otherwise) {
  const auto bounds = bounds_of(claims, subject);
  return bounds == claims.end() ? otherwise : bounds->span;
}

}  // namespace

bool weaken(Claims& claims, const Claims& other) {
  // Both lists begin with what held before the paths parted.
  const auto [own, others] = std::ranges::mismatch(claims, other);
  if (std::all_of(own, claims.end(), [&](const Claim& claim) { return implies(other, claim); })) return false;
  Claims common(claims.begin(), own);
  for (Claim claim : std::span(own, claims.end())) {
    if (const auto bounds = bounds_of(other, claim.subject); claim.inside && bounds != other.end()) {
      claim.span = claim.span.hull(bounds->span);
    }
    if (implies(other, claim) && !claim.span.covers(anything)) common.push_back(claim);
  }
  for (const Claim& claim : std::span(others, other.end())) {
    if (!claim.inside && implies(claims, claim) && !implies(common, claim)) common.push_back(claim);
  }
  claims = std::move(common);
  return true;
}

Guards::Guards(const Effects& effects)
    : effects_(effects), tested_(effects.variables()), variable_terms_(effects.variables(), none) {
  for (Expression e = 0; e < effects.terms().size(); ++e) {
    const Term& term = effects.terms()[e];
    if (term.op == Op::variable) variable_terms_[static_cast<Variable>(term.value)] = e;
  }
  for (Action action = 0; action < effects.actions(); ++action) {
    const Effect& effect = effects[action];
    if (effect.value == none) continue;
    const auto terms = effects.terms(effect.value);
    const bool tests = effect.role == Role::condition || effect.role == Role::selection;
    if (!tests && std::ranges::none_of(terms, is_junction, &Term::op)) continue;
    for (const Term& term : terms) {
      if (term.op == Op::variable) tested_[static_cast<Variable>(term.value)] = true;
    }
  }
}

std::string Guards::text(Expression e) const {
  std::string result;
  for (const Term& term : effects_.terms(e)) {
    result += static_cast<char>('A' + static_cast<char>(term.op)) + std::to_string(term.value);
  }
  return result;
}

// `none` for an expression that may come out differently the next time.
Expression Guards::subject(Expression e) {
  const auto [known, is_new] = subjects_.try_emplace(e, none);
  if (!is_new) return known->second;
  for (const Term& term : effects_.terms(e)) {
    if (term.op == Op::call || (term.op == Op::cell && !term.hidden)) return none;
  }
  std::string key = text(e);
  if (is_comparison(effects_.terms()[e].op)) {
    const std::string left = text(effects_.left(e));
    const std::string right = text(Effects::right(e));
    key = std::min(left, right) + ' ' + std::max(left, right);
  }
  return known->second = texts_.try_emplace(std::move(key), e).first->second;
}

Span Guards::span(Expression e, const Claims& claims) {
  const Term& top = effects_.terms()[e];
  if (top.op == Op::integer) return {top.value, top.value};
  if (top.op == Op::negate) {
    const Span inner = span(Effects::right(e), claims);
    if (inner.low != anything.low) return {-inner.high, -inner.low};
  }
  if (!is_comparison(top.op) && top.op != Op::logical_not) return known_span(claims, subject(e), anything);
  return {0, 1};
}

bool Guards::add(Expression e, bool inside, Span claimed, Claims& claims) {
  const Op op = effects_.terms()[e].op;
  if (!is_comparison(op) && !is_junction(op) && op != Op::logical_not) {
    return narrow(e, span(e, claims), inside, claimed, claims);
  }
  const bool may_fail = claimed.covers(zero) == inside;
  const bool may_hold = claimed.covers({1, 1}) == inside;
  return may_fail == may_hold ? may_hold : holds(e, may_hold, claims);
}

// The oldest claim goes. An `else if` chain would crowd out all else with claims about one subject, or about
// junctions.
void Guards::make_room(Expression about, Claims& claims) const {
  const auto is_of_junction = [&](Expression e) { return is_junction(effects_.terms()[e].op); };
  const auto alike = [&](const Claim& claim) {
    return is_of_junction(about) ? is_of_junction(claim.subject) : claim.subject == about && !claim.inside;
  };
  if (std::ranges::count_if(claims, alike) >= most_alike) claims.erase(std::ranges::find_if(claims, alike));
  if (claims.size() >= most_claims) claims.erase(claims.begin());
}

bool Guards::narrow(Expression e, Span now, bool inside, Span claimed, Claims& claims) {
  if (inside ? now.misses(claimed) : claimed.covers(now)) return false;
  const Expression about = subject(e);
  if (about == none || (inside ? claimed.covers(now) : now.misses(claimed))) return true;
  make_room(about, claims);
  if (inside) {
    now = {std::max(now.low, claimed.low), std::min(now.high, claimed.high)};
  } else if (!implies(claims, {about, false, claimed})) {
    Claim* last = claims.empty() ? nullptr : &claims.back();
    if (last != nullptr && !last->inside && last->subject == about && last->span.high < claimed.low &&
        last->span.high + 1 == claimed.low) {
      last->span.high = claimed.high;
    } else {
      claims.push_back({about, false, claimed});
    }
  }
  // Holes at the ends of the span narrow it.
  for (bool narrowed = true; std::exchange(narrowed, false);) {
    for (const Claim& hole : claims) {
      if (hole.inside || hole.subject != about) continue;
      if (hole.span.covers(now)) return false;
      if (hole.span.covers({now.low, now.low})) {
        now.low = hole.span.high + 1;
        narrowed = true;
      } else if (hole.span.covers({now.high, now.high})) {
        now.high = hole.span.low - 1;
        narrowed = true;
      }
    }
  }
  if (const auto bounds = bounds_of(claims, about); bounds != claims.end()) {
    bounds->span = now;
  } else if (!now.covers(anything)) {
    claims.push_back({about, true, now});
  }
  return true;
}

bool Guards::compares(Op op, Expression left, Expression right, Claims& claims) {
  if (op == Op::greater) return compares(Op::less, right, left, claims);
  if (op == Op::greater_equal) return compares(Op::less_equal, right, left, claims);
  const Span a = span(left, claims);
  const Span b = span(right, claims);
  if (op == Op::equal) return add(left, true, b, claims) && add(right, true, a, claims);
  if (op == Op::unequal) {
    return (b.low != b.high || add(left, false, b, claims)) &&
           (a.low != a.high || add(right, false, a, claims));
  }
  const int gap = op == Op::less ? 1 : 0;
  if (gap == 1 && a.low >= b.high) return false;
  return (b.high == anything.high || add(left, true, {anything.low, b.high - gap}, claims)) &&
         (a.low == anything.low || add(right, true, {a.low + gap, anything.high}, claims));
}

// The operands of the comparison `e` stand in the relation `op`.
bool Guards::orders(Expression e, Op op, Claims& claims) {
  const auto terms = effects_.terms();
  const Expression left = effects_.left(e);
  const Expression right = Effects::right(e);
  for (const Expression side : {left, right}) {
    const bool is_unsigned = terms[e].value == 1 && op != Op::equal && op != Op::unequal;
    // What seems negative has wrapped.
    if (is_unsigned && span(side, claims).high < 0) return true;
    if (is_unsigned && !add(side, true, {0, anything.high}, claims)) return false;
  }
  if (!compares(op, left, right, claims)) return false;
  if (terms[left].op == Op::integer || terms[right].op == Op::integer || subject(e) == none) return true;
  Span sign{op == Op::less || op == Op::less_equal ? -1
            : op == Op::greater                    ? 1
                                                   : 0,
            op == Op::greater || op == Op::greater_equal ? 1
            : op == Op::less                             ? -1
                                                         : 0};
  if (subject(left) != subject(effects_.left(subject(e)))) sign = {-sign.high, -sign.low};
  return narrow(e, known_span(claims, subject(e), {-1, 1}), op != Op::unequal, sign, claims);
}

bool Guards::operands_hold(Expression e, bool truth, Claims& claims) {
  const Op op = effects_.terms()[e].op;
  if (op == Op::logical_not) return holds(Effects::right(e), !truth, claims);
  if (is_comparison(op)) return orders(e, truth ? op : negated(op), claims);
  if (!is_junction(op)) return true;
  if (truth == (op == Op::logical_and)) {
    return holds(effects_.left(e), truth, claims) && holds(Effects::right(e), truth, claims);
  }
  Claims by_left = claims;
  const bool left = holds(effects_.left(e), truth, by_left);
  const bool right = holds(Effects::right(e), truth, claims);
  if (left && right) weaken(claims, by_left);
  if (left && !right) claims = std::move(by_left);
  return left || right;
}

bool Guards::holds(Expression e, bool truth, Claims& claims) {
  if (!operands_hold(e, truth, claims)) return false;
  const Op op = effects_.terms()[e].op;
  return op == Op::logical_not || is_comparison(op) || narrow(e, span(e, claims), !truth, zero, claims);
}

bool Guards::selects(const Effect& effect, std::uint32_t arm, Claims& claims) {
  const auto cases = effects_.cases(effect);
  const auto chosen = std::ranges::equal_range(cases, arm, {}, &Case::arm);
  if (!chosen.empty()) {
    const auto [least, most] = std::ranges::minmax(chosen, {}, &Case::value);
    return add(effect.value, true, {least.value, most.value}, claims);
  }
  return cases.size() > most_claims || std::ranges::all_of(cases, [&](const Case& c) {
           return add(effect.value, false, {c.value, c.value}, claims);
         });
}

bool Guards::assume(Action test, std::uint32_t arm, Claims& claims) {
  const Effect& effect = effects_[test];
  if (effect.value == none || effects_.terms(effect.value).size() > most_terms) return true;
  if (effect.role == Role::selection ? !selects(effect, arm, claims)
                                     : !holds(effect.value, arm == 0, claims)) {
    return false;
  }
  // What is new may contradict an earlier `and` or `or` as a whole.
  return std::ranges::all_of(claims, [&](const Claim& claim) {
    const Op op = effects_.terms()[claim.subject].op;
    if (!is_junction(op) || claim.inside != (op == Op::logical_and) || !zero.covers(claim.span)) return true;
    Claims scratch = claims;
    return operands_hold(claim.subject, !claim.inside, scratch);
  });
}

void Guards::perform(Action action, Claims& claims) {
  const Effect& effect = effects_[action];
  if (effect.target == none) return;
  const bool known = effect.value != none && effect.role == Role::plain && tested_[effect.target] &&
                     effects_.terms(effect.value).size() <= most_terms;
  const Span value = known ? span(effect.value, claims) : anything;
  std::erase_if(claims, [&](const Claim& claim) {
    return std::ranges::any_of(effects_.terms(claim.subject), [&](const Term& term) {
      return term.op == Op::variable && term.value == effect.target;
    });
  });
  if (known) add(variable_terms_[effect.target], true, value, claims);
}

bool Guards::evaluates(Action action, Expression term, Claims claims) {
  const Expression top = effects_[action].value;
  if (top == none || term > top || effects_.terms(top).size() > most_terms) return true;
  for (Expression e = top; e > term; --e) {
    const Op op = effects_.terms()[e].op;
    if (is_junction(op) && term > effects_.left(e) &&
        !holds(effects_.left(e), op == Op::logical_and, claims)) {
      return false;
    }
  }
  return true;
}

}  // namespace nestflow::check
