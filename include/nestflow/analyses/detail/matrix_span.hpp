// The monoid of Müller-Olm and Seidl: a map is the span of the matrices of some paths.
#pragma once

#include <memory>
#include <optional>

#include "nestflow/analyses/equations.hpp"

namespace nestflow::detail {

// It takes a set of states to the affine hull of their images. Immutable parts are shared between copies.
class MatrixSpan {
 public:
  // The identity.
  MatrixSpan() = default;
  // No path.
  static MatrixSpan top();
  // As `Equations::assign` and `Equations::forget`.
  static MatrixSpan assignment(Variable target, const AffineForm& form, unsigned width);
  static MatrixSpan unknown(Variable target);
  // Leaves the states with `zero = 0` as they are, and moves the other solutions of `before` onto them. It
  // stands for the test, which is not an affine map. Nothing if no direction within `before` serves.
  static std::optional<MatrixSpan> projection(const AffineForm& zero, const Equations& before);

  // This map after `first`.
  MatrixSpan after(const MatrixSpan& first) const;
  bool meet(const MatrixSpan& other);
  void apply(Equations& state) const;
  bool operator==(const MatrixSpan& other) const;

 private:
  explicit MatrixSpan(Submodule matrices);
  const Submodule& matrices() const;

  // Null for the identity.
  std::shared_ptr<const Submodule> matrices_;
};

}  // namespace nestflow::detail
