// Equations as people read them.
#include <algorithm>
#include <bit>

#include "analyses/affine/coordinates.hpp"
#include "nestflow/analyses/equations.hpp"

namespace nestflow {
namespace {

// An equation whose numbers all end in so many zero bits is written with a modulus.
constexpr int least_zeros_for_modulus = 32;

std::uint64_t magnitude(std::uint64_t value) { return std::min(value, 0 - value); }

std::uint64_t largest_coefficient(const detail::SparseVector& row) {
  std::uint64_t largest = 0;
  for (const detail::Coordinate& c : row) {
    if (c.index != detail::constant_index) largest = std::max(largest, magnitude(c.value));
  }
  return largest;
}

// Rational reconstruction: Euclid's algorithm on 2⁶⁴ and the value gives a q for which q · value is small.
std::uint64_t denominator(std::uint64_t value, int readable_bits) {
  struct Multiple {
    std::uint64_t factor, remainder;
  };
  // 2⁶⁴ does not fit, so begin after the value was subtracted from it once.
  Multiple previous{~std::uint64_t{0}, 0 - value};
  Multiple next{1, value};
  while (next.remainder >> readable_bits != 0) {
    const std::uint64_t quotient = previous.remainder / next.remainder;
    previous = std::exchange(
        next, {previous.factor - (quotient * next.factor), previous.remainder % next.remainder});
  }
  return next.factor;
}

// A pivot of 1 turns `3*b - a` into `b + 6148914691236517205*a`. An odd multiple says the same as the row.
Equation readable(detail::SparseVector row) {
  std::uint64_t bits = 0;
  for (const detail::Coordinate& c : row) bits |= c.value;
  // A coefficient that fills half the bits that count is taken for a fraction.
  const int readable_bits = (64 + std::countr_zero(bits)) / 2;
  while (largest_coefficient(row) >> readable_bits != 0) {
    const std::uint64_t factor = denominator(largest_coefficient(row), readable_bits);
    detail::SparseVector multiple = row;
    detail::scale(multiple, factor);
    if (factor % 2 == 0 || largest_coefficient(multiple) >= largest_coefficient(row)) break;
    row = std::move(multiple);
  }
  if (const AffineForm form = detail::to_form(row); !form.terms.empty() && form.terms.front().second < 0) {
    detail::scale(row, ~std::uint64_t{0});
  }
  AffineForm form = detail::to_form(row);
  return {std::move(form.terms), static_cast<std::int64_t>(0 - static_cast<std::uint64_t>(form.constant))};
}

// Those of 64 that the equation's widest variable lacks.
int spare_bits(const Equation& equation, const Effects& effects) {
  unsigned widest = 0;
  for (const auto& term : equation.terms) widest = std::max(widest, effects.type(term.first).bits());
  return widest == 0 || widest > 64 ? 0 : static_cast<int>(64 - widest);
}

void append_summand(std::string& text, std::int64_t factor, const std::string& name) {
  const std::uint64_t size = magnitude(static_cast<std::uint64_t>(factor));
  if (!text.empty()) {
    text += factor < 0 ? " - " : " + ";
  } else if (factor < 0) {
    text += '-';
  }
  if (size != 1 || name.empty()) text += std::to_string(size) + (name.empty() ? "" : "*");
  text += name;
}

}  // namespace

std::vector<Equation> Equations::list() const {
  if (*this == top()) return {{.constant = 1}};
  std::vector<Equation> equations;
  if (!rows_) return equations;
  // The Howell form also has rows that are only multiples of others.
  detail::Submodule said;
  for (const detail::SparseVector& row : rows_->rows()) {
    if (said.insert(row)) equations.push_back(readable(row));
  }
  std::ranges::sort(equations);
  return equations;
}

Equation in_types(Equation equation, const Effects& effects) {
  const int spare = spare_bits(equation, effects);
  for (auto& term : equation.terms) term.second = spare == 63 ? 1 : term.second >> spare;
  equation.constant = spare == 63 ? equation.constant != 0 : equation.constant >> spare;
  return equation;
}

std::string to_string(const AffineForm& form, const Effects& effects) {
  std::string text;
  for (const auto& [variable, factor] : form.terms) append_summand(text, factor, effects.name(variable));
  if (form.constant != 0 || text.empty()) append_summand(text, form.constant, "");
  return text;
}

std::string to_string(const Equation& equation, const Effects& effects) {
  auto bits = static_cast<std::uint64_t>(equation.constant);
  for (const auto& term : equation.terms) bits |= static_cast<std::uint64_t>(term.second);
  const int twos = bits == 0 ? 0 : std::countr_zero(bits);
  if (twos < least_zeros_for_modulus || twos <= spare_bits(equation, effects)) {
    Equation typed = in_types(equation, effects);
    return to_string(AffineForm{std::move(typed.terms)}, effects) + " = " + std::to_string(typed.constant);
  }
  AffineForm left{equation.terms};
  for (auto& term : left.terms) term.second = twos == 63 ? 1 : term.second >> twos;
  return to_string(left, effects) + " = " +
         std::to_string(static_cast<std::uint64_t>(equation.constant) >> twos) + " mod " +
         std::to_string(std::uint64_t{1} << (64 - twos));
}

}  // namespace nestflow
