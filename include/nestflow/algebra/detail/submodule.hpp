// Linear algebra over the integers modulo 2⁶⁴, where even numbers have no inverse.
#pragma once

#include <boost/container/small_vector.hpp>
#include <cstdint>
#include <span>
#include <vector>

namespace nestflow::detail {

struct Coordinate {
  std::uint64_t index = 0;
  std::uint64_t value = 0;
  bool operator==(const Coordinate&) const = default;
};

// Sorted by index, with no zero. The first coordinate is its pivot.
using SparseVector = boost::container::small_vector<Coordinate, 3>;

// Sorts any coordinates, and sums those of one index.
void collect(SparseVector& x);
void scale(SparseVector& x, std::uint64_t factor);
// x += factor · y.
void add_multiple(SparseVector& x, std::uint64_t factor, const SparseVector& y);
std::uint64_t dot(const SparseVector& x, const SparseVector& y);
std::uint64_t inverse_of_odd(std::uint64_t odd);

// The span of some vectors, as a matrix in Howell form: an echelon form whose pivots are powers of two, and
// in which the rows from any index on span all members that are zero before that index.
class Submodule {
 public:
  // Tells whether the span grew. Call `canonicalize` before comparing.
  bool insert(SparseVector x);
  // Makes the entries above each pivot as near to zero as can be, so that equal spans have equal rows.
  void canonicalize();
  // Keeps the members that are zero before `index`, and subtracts `shift` from all indices.
  void keep_from(std::uint64_t index, std::uint64_t shift = 0);

  // Subtracts rows from x for as long as that cancels its pivot. A member comes to nothing.
  void reduce(SparseVector& x) const;
  // The vectors over `indices` whose product with every member is 0. The sorted `indices` hold those of all
  // rows. Doing this twice gives the span back, so it turns equations into their solutions and back again.
  Submodule annihilator(std::span<const std::uint64_t> indices) const;
  Submodule intersection(const Submodule& other) const;

  std::span<const SparseVector> rows() const { return rows_; }
  bool operator==(const Submodule&) const = default;

 private:
  std::size_t first_row_from(std::uint64_t index) const;
  const SparseVector* row_at(std::uint64_t pivot) const;

  std::vector<SparseVector> rows_;
};

}  // namespace nestflow::detail
