#include "nestflow/algebra/detail/submodule.hpp"

#include <algorithm>
#include <bit>
#include <ranges>
#include <utility>

namespace nestflow::detail {
namespace {

// Where the right half of a block matrix begins. `annihilator` and `intersection` take only smaller indices.
constexpr std::uint64_t right_block = std::uint64_t{1} << 62;

int twos_in_pivot(const SparseVector& x) { return std::countr_zero(x.front().value); }

void drop_zeros(SparseVector& x) {
  x.erase(std::remove_if(x.begin(), x.end(), [](const Coordinate& c) { return c.value == 0; }), x.end());
}

}  // namespace

void collect(SparseVector& x) {
  std::sort(x.begin(), x.end(), [](const Coordinate& a, const Coordinate& b) { return a.index < b.index; });
  for (std::size_t k = 1; k < x.size(); ++k) {
    if (x[k].index == x[k - 1].index) x[k].value += std::exchange(x[k - 1].value, 0);
  }
  drop_zeros(x);
}

void scale(SparseVector& x, std::uint64_t factor) {
  for (Coordinate& c : x) c.value *= factor;
  if (factor % 2 == 0) drop_zeros(x);
}

void add_multiple(SparseVector& x, std::uint64_t factor, const SparseVector& y) {
  boost::container::small_vector<Coordinate, 32> sum;
  auto next = x.cbegin();
  for (const Coordinate& c : y) {
    for (; next != x.cend() && next->index < c.index; ++next) sum.push_back(*next);
    std::uint64_t value = factor * c.value;
    if (next != x.cend() && next->index == c.index) value += (next++)->value;
    if (value != 0) sum.push_back({c.index, value});
  }
  sum.insert(sum.end(), next, x.cend());
  x.assign(sum.begin(), sum.end());
}

std::uint64_t dot(const SparseVector& x, const SparseVector& y) {
  std::uint64_t sum = 0;
  auto next = x.begin();
  for (const Coordinate& c : y) {
    while (next != x.end() && next->index < c.index) ++next;
    if (next != x.end() && next->index == c.index) sum += next->value * c.value;
  }
  return sum;
}

// Newton's iteration doubles the correct bits, and an odd number is its own inverse modulo 8.
std::uint64_t inverse_of_odd(std::uint64_t odd) {
  std::uint64_t inverse = odd;
  while (inverse * odd != 1) inverse *= 2 - (inverse * odd);
  return inverse;
}

std::size_t Submodule::first_row_from(std::uint64_t index) const {
  const auto pivot = [](const SparseVector& row) { return row.front().index; };
  return static_cast<std::size_t>(std::ranges::lower_bound(rows_, index, {}, pivot) - rows_.begin());
}

const SparseVector* Submodule::row_at(std::uint64_t pivot) const {
  const std::size_t k = first_row_from(pivot);
  return k < rows_.size() && rows_[k].front().index == pivot ? &rows_[k] : nullptr;
}

void Submodule::reduce(SparseVector& x) const {
  while (!x.empty()) {
    const SparseVector* const row = row_at(x.front().index);
    if (row == nullptr || twos_in_pivot(*row) > twos_in_pivot(x)) return;
    add_multiple(x, 0 - (x.front().value >> twos_in_pivot(*row)), *row);
  }
}

bool Submodule::insert(SparseVector x) {
  bool grew = false;
  for (reduce(x); !x.empty(); reduce(x)) {
    grew = true;
    const int twos = twos_in_pivot(x);
    scale(x, inverse_of_odd(x.front().value >> twos));
    // The multiple that loses its pivot is a member too, and later rows must span it.
    SparseVector multiple;
    if (twos > 0) add_multiple(multiple, std::uint64_t{1} << (64 - twos), x);
    const auto place = rows_.begin() + static_cast<std::ptrdiff_t>(first_row_from(x.front().index));
    if (place != rows_.end() && place->front().index == x.front().index) {
      // The row that is displaced has a larger pivot, so its own such multiple is spanned already. With what
      // is left of that row, it makes up the multiple of x.
      place->swap(x);
    } else {
      rows_.insert(place, std::move(x));
      x = std::move(multiple);
    }
  }
  return grew;
}

void Submodule::canonicalize() {
  for (SparseVector& x : std::views::reverse(rows_)) {
    for (std::size_t k = 1; k < x.size();) {
      const SparseVector* const row = row_at(x[k].index);
      // The remainder lies in (-pivot / 2, pivot / 2], which keeps a coefficient of -1 readable.
      const std::uint64_t quotient =
          row == nullptr ? 0 : (x[k].value + ((row->front().value - 1) / 2)) >> twos_in_pivot(*row);
      if (quotient == 0) {
        ++k;
      } else {
        add_multiple(x, 0 - quotient, *row);
      }
    }
  }
}

void Submodule::keep_from(std::uint64_t index, std::uint64_t shift) {
  rows_.erase(rows_.begin(), rows_.begin() + static_cast<std::ptrdiff_t>(first_row_from(index)));
  for (SparseVector& row : rows_) {
    for (Coordinate& c : row) c.index -= shift;
  }
}

// The rows of [Aᵀ | 1] whose left half vanishes.
Submodule Submodule::annihilator(std::span<const std::uint64_t> indices) const {
  std::vector<SparseVector> columns(indices.size());
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    for (const Coordinate& c : rows_[k]) {
      const auto column = std::ranges::lower_bound(indices, c.index) - indices.begin();
      columns[static_cast<std::size_t>(column)].push_back({k, c.value});
    }
  }
  Submodule block;
  block.rows_.reserve(indices.size());
  for (std::size_t k = 0; k < indices.size(); ++k) {
    columns[k].push_back({right_block + indices[k], 1});
    block.insert(std::move(columns[k]));
  }
  block.keep_from(right_block, right_block);
  return block;
}

// Zassenhaus's algorithm: the rows of [A | A; B | 0] whose left half vanishes.
Submodule Submodule::intersection(const Submodule& other) const {
  Submodule block = other;
  for (const SparseVector& row : rows_) {
    SparseVector twice = row;
    for (const Coordinate& c : row) twice.push_back({right_block + c.index, c.value});
    block.insert(std::move(twice));
  }
  block.keep_from(right_block, right_block);
  return block;
}

}  // namespace nestflow::detail
