// Forms, equations and states as vectors. A state has 1 at `constant_index`, and an equation says that its
// product with the state is 0.
#pragma once

#include <cstdint>
#include <ranges>

#include "nestflow/algebra/detail/submodule.hpp"
#include "nestflow/analyses/equations.hpp"

namespace nestflow::detail {

// Smaller indices are for variables that are being eliminated.
inline constexpr std::uint64_t first_variable_index = std::uint64_t{1} << 33;
inline constexpr std::uint64_t constant_index = first_variable_index + none;

// Later variables come first, so that an echelon form gives each in terms of those that it was computed from.
constexpr std::uint64_t index_of(Variable variable) { return constant_index - 1 - variable; }
constexpr Variable variable_at(std::uint64_t index) {
  return static_cast<Variable>(constant_index - 1 - index);
}

inline SparseVector to_vector(const AffineForm& form) {
  SparseVector x;
  for (const auto& [variable, factor] : form.terms) {
    x.push_back({index_of(variable), static_cast<std::uint64_t>(factor)});
  }
  x.push_back({constant_index, static_cast<std::uint64_t>(form.constant)});
  collect(x);
  return x;
}

inline AffineForm to_form(const SparseVector& x) {
  AffineForm form;
  for (const auto& c : std::views::reverse(x)) {
    if (c.index == constant_index) {
      form.constant = static_cast<std::int64_t>(c.value);
    } else {
      form.terms.emplace_back(variable_at(c.index), static_cast<std::int64_t>(c.value));
    }
  }
  return form;
}

}  // namespace nestflow::detail
