// A matrix is kept as λ·1 + D, in one vector: λ first, then D row by row. Most paths change few variables, so
// D is sparse and needs no dimension.
#include "nestflow/analyses/detail/matrix_span.hpp"

#include <algorithm>
#include <utility>

#include "analyses/affine/coordinates.hpp"

namespace nestflow::detail {
namespace {

constexpr std::uint64_t lambda_index = 0;

// Rows and columns are indices of states.
std::uint64_t entry_at(std::uint64_t row, std::uint64_t column) {
  return ((row - first_variable_index) << 32 | (column - first_variable_index)) + 1;
}
std::uint64_t row_of(const Coordinate& entry) { return ((entry.index - 1) >> 32) + first_variable_index; }
std::uint64_t column_of(const Coordinate& entry) { return ((entry.index - 1) & none) + first_variable_index; }

std::uint64_t lambda_of(const SparseVector& m) {
  return m.front().index == lambda_index ? m.front().value : 0;
}
std::span<const Coordinate> entries_of(const SparseVector& m) {
  return std::span(m.data(), m.size()).subspan(lambda_of(m) != 0 ? 1 : 0);
}

// (λ + D)(μ + E) = λ(μ + E) + μD + DE.
SparseVector matrix_product(const SparseVector& g, const SparseVector& f) {
  SparseVector product;
  const std::uint64_t mu = lambda_of(f);
  const std::span<const Coordinate> right = entries_of(f);
  for (const Coordinate& d : entries_of(g)) {
    if (mu != 0) product.push_back({d.index, mu * d.value});
    for (auto e = std::ranges::lower_bound(right, column_of(d), {}, row_of);
         e != right.end() && row_of(*e) == column_of(d); ++e) {
      product.push_back({entry_at(row_of(d), column_of(*e)), d.value * e->value});
    }
  }
  collect(product);
  if (lambda_of(g) != 0) add_multiple(product, lambda_of(g), f);
  return product;
}

SparseVector matrix_image(const SparseVector& m, const SparseVector& state) {
  SparseVector image;
  for (const Coordinate& d : entries_of(m)) {
    const auto x = std::lower_bound(state.begin(), state.end(), column_of(d),
                                    [](const Coordinate& c, std::uint64_t index) { return c.index < index; });
    if (x != state.end() && x->index == column_of(d)) image.push_back({row_of(d), d.value * x->value});
  }
  collect(image);
  if (lambda_of(m) != 0) add_multiple(image, lambda_of(m), state);
  return image;
}

// A variable to which the map may add anything is unknown afterwards, whatever else the paths do to it.
// Leaving that out keeps the span small in real code, where most values come from memory and calls.
void drop_rows_of_unknowns(Submodule& matrices) {
  boost::container::small_vector<std::uint64_t, 16> unknown;
  for (const SparseVector& m : matrices.rows()) {
    if (m.size() == 1 && lambda_of(m) == 0 && column_of(m.front()) == constant_index &&
        m.front().value == 1) {
      unknown.push_back(row_of(m.front()));
    }
  }
  const auto idle = [&](const Coordinate& d) {
    return d.index != lambda_index && column_of(d) != constant_index &&
           std::binary_search(unknown.begin(), unknown.end(), row_of(d));
  };
  const auto has_idle = [&](const SparseVector& m) { return std::any_of(m.begin(), m.end(), idle); };
  if (unknown.empty() || std::ranges::none_of(matrices.rows(), has_idle)) return;
  Submodule rest;
  for (SparseVector m : matrices.rows()) {
    m.erase(std::remove_if(m.begin(), m.end(), idle), m.end());
    rest.insert(std::move(m));
  }
  rest.canonicalize();
  matrices = std::move(rest);
}

void add_indices(std::span<const SparseVector> rows, std::vector<std::uint64_t>& indices) {
  for (const SparseVector& row : rows) {
    for (const Coordinate& c : row) indices.push_back(c.index);
  }
  std::ranges::sort(indices);
  indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
}

const Submodule& identity_matrix() {
  static const Submodule identity = [] {
    Submodule matrices;
    matrices.insert({{lambda_index, 1}});
    return matrices;
  }();
  return identity;
}

}  // namespace

MatrixSpan::MatrixSpan(Submodule matrices) {
  matrices.canonicalize();
  drop_rows_of_unknowns(matrices);
  if (matrices != identity_matrix()) matrices_ = std::make_shared<const Submodule>(std::move(matrices));
}

const Submodule& MatrixSpan::matrices() const { return matrices_ ? *matrices_ : identity_matrix(); }

MatrixSpan MatrixSpan::top() {
  static const Submodule nothing;
  MatrixSpan map;
  map.matrices_ = {std::shared_ptr<void>(), &nothing};
  return map;
}

MatrixSpan MatrixSpan::assignment(Variable target, const AffineForm& form, unsigned width) {
  const std::uint64_t row = index_of(target);
  SparseVector m{{lambda_index, 1}, {entry_at(row, row), ~std::uint64_t{0}}};
  for (const Coordinate& c : to_vector(form)) m.push_back({entry_at(row, c.index), c.value});
  collect(m);
  Submodule matrices;
  matrices.insert(std::move(m));
  if (width < 64) matrices.insert({{entry_at(row, constant_index), std::uint64_t{1} << width}});
  return MatrixSpan(std::move(matrices));
}

MatrixSpan MatrixSpan::unknown(Variable target) { return assignment(target, {{{target, 1}}}, 0); }

// x ↦ x - zero(x)·d, for a direction d along which `zero` grows by 1.
std::optional<MatrixSpan> MatrixSpan::projection(const AffineForm& zero, const Equations& before) {
  const SparseVector test = to_vector(zero);
  Submodule homogeneous = before.rows_ ? *before.rows_ : Submodule();
  homogeneous.insert({{constant_index, 1}});
  std::vector<std::uint64_t> indices;
  add_indices({&test, 1}, indices);
  add_indices(homogeneous.rows(), indices);
  const Submodule directions = homogeneous.annihilator(indices);
  for (const SparseVector& direction : directions.rows()) {
    const std::uint64_t growth = dot(test, direction);
    if (growth % 2 == 0) continue;
    SparseVector m{{lambda_index, 1}};
    for (const Coordinate& d : direction) {
      for (const Coordinate& c : test) {
        m.push_back({entry_at(d.index, c.index), 0 - (inverse_of_odd(growth) * d.value * c.value)});
      }
    }
    collect(m);
    Submodule matrices;
    matrices.insert(std::move(m));
    return MatrixSpan(std::move(matrices));
  }
  return std::nullopt;
}

MatrixSpan MatrixSpan::after(const MatrixSpan& first) const {
  if (!matrices_ || !first.matrices_) return matrices_ ? *this : first;
  Submodule products;
  for (const SparseVector& g : matrices_->rows()) {
    for (const SparseVector& f : first.matrices_->rows()) products.insert(matrix_product(g, f));
  }
  return MatrixSpan(std::move(products));
}

bool MatrixSpan::operator==(const MatrixSpan& other) const {
  return matrices_ == other.matrices_ || matrices() == other.matrices();
}

bool MatrixSpan::meet(const MatrixSpan& other) {
  if (*this == other) return false;
  Submodule both = matrices();
  bool grew = false;
  for (const SparseVector& m : other.matrices().rows()) grew = both.insert(m) || grew;
  if (!grew) return false;
  const MatrixSpan before = std::exchange(*this, MatrixSpan(std::move(both)));
  return *this != before;
}

// From the equations to vectors that span their solutions, through each matrix, and back.
void MatrixSpan::apply(Equations& state) const {
  if (!matrices_ || state == Equations::top()) return;
  const Submodule no_equations;
  const Submodule& equations = state.rows_ ? *state.rows_ : no_equations;
  std::vector<std::uint64_t> indices{constant_index};
  for (const SparseVector& m : matrices_->rows()) {
    for (const Coordinate& d : entries_of(m)) indices.insert(indices.end(), {row_of(d), column_of(d)});
  }
  add_indices(equations.rows(), indices);
  const Submodule solutions = equations.annihilator(indices);
  Submodule images;
  for (const SparseVector& m : matrices_->rows()) {
    for (const SparseVector& solution : solutions.rows()) images.insert(matrix_image(m, solution));
  }
  state.become(Equations(images.annihilator(indices)));
}

}  // namespace nestflow::detail
