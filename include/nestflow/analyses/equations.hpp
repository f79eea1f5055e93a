// Linear equations between variables, modulo 2⁶⁴.
//
// An equation modulo 2ʷ is the same equation times 2⁶⁴⁻ʷ, so narrower variables need no ring of their own.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "nestflow/ir/effects.hpp"

namespace nestflow {

namespace detail {
class Submodule;
class MatrixSpan;
}  // namespace detail

/// Variables in ascending order, each with a coefficient other than 0.
using LinearTerms = std::vector<std::pair<Variable, std::int64_t>>;

/// The sum of the terms and the constant, in wrapping arithmetic.
struct AffineForm {
  LinearTerms terms{};
  std::int64_t constant = 0;
  bool operator==(const AffineForm&) const = default;
};

/// The sum of the terms is `constant`, in wrapping arithmetic.
struct Equation {
  LinearTerms terms{};
  std::int64_t constant = 0;
  auto operator<=>(const Equation&) const = default;
};

/// An equation of `Affine` as it holds modulo 2ʷ, where w is the width of its widest variable. Nest's stay as
/// they are.
Equation in_types(Equation equation, const Effects& effects);

/// As "2*a - b + 1".
std::string to_string(const AffineForm& form, const Effects& effects);
/// As "a + b = 13", or as "a = 1 mod 2" if it speaks only of the lowest bits.
std::string to_string(const Equation& equation, const Effects& effects);

/// A system of equations, as a `Lattice`. The top is the system with no solution, and the bottom the empty
/// one. Systems with the same solutions are equal. A copy is O(1), and may go to another thread. The other
/// functions are at most cubic in the variables that the equations link.
class Equations {
 public:
  static Equations top();
  static Equations bottom() { return {}; }
  /// The join of many systems, in one go.
  static Equations all_of(std::span<const Equations> systems);

  /// Keeps what both imply.
  bool meet(const Equations& other);
  /// Adds the other's equations.
  bool join(const Equations& other);
  bool operator==(const Equations& other) const;

  /// Adds `zero = 0`. False if that leaves no solution.
  bool assume(const AffineForm& zero);
  /// `target := form`, as far as the lowest `width` bits go, from 1 to 64.
  void assign(Variable target, const AffineForm& form, unsigned width = 64);
  /// Gives `target` an unknown value.
  void forget(Variable target);

  /// The value of the form, if all solutions give it the same. These two say nothing of the top.
  std::optional<std::int64_t> constant(const AffineForm& form) const;
  /// `variable` as a function of the others given, if they determine it by an affine one.
  std::optional<AffineForm> express(Variable variable, std::span<const Variable> by) const;
  /// Those that the equations speak of, ascending.
  std::vector<Variable> variables() const;
  /// Canonical and sorted. A variable that is fixed has an equation of its own, with coefficient 1. The top
  /// gives `0 = 1`.
  std::vector<Equation> list() const;

 private:
  friend class detail::MatrixSpan;

  Equations() = default;
  explicit Equations(detail::Submodule rows);
  bool become(Equations next);

  // Null if there is none.
  std::shared_ptr<const detail::Submodule> rows_;
};

}  // namespace nestflow
