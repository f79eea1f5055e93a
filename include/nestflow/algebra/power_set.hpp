// Lattices of sets: the values that something may have.
#pragma once

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <concepts>
#include <cstddef>
#include <initializer_list>
#include <iterator>
#include <limits>
#include <span>
#include <utility>

namespace nestflow {

/// Sets of at most `k` values, met by union. The top is the empty set. The bottom holds every value, and
/// stands for any larger set. `contains` is O(log size) and the other operations are O(size).
template <std::totally_ordered T, std::size_t k>
class AtMost {
 public:
  AtMost() = default;
  AtMost(std::initializer_list<T> values) {
    for (const T& value : values) insert(value);
  }
  static AtMost top() { return {}; }
  static AtMost bottom() {
    AtMost all;
    all.everything_ = true;
    return all;
  }

  /// Whether this is the bottom.
  bool everything() const { return everything_; }
  /// In ascending order. The bottom lists none.
  std::span<const T> values() const { return {values_.data(), values_.size()}; }
  bool contains(const T& value) const { return everything_ || std::ranges::binary_search(values(), value); }

  void insert(const T& value) {
    if (contains(value)) return;
    values_.insert(std::upper_bound(values_.begin(), values_.end(), value), value);
    limit();
  }
  /// The bottom stays the bottom.
  void erase(const T& value) {
    values_.erase(std::remove(values_.begin(), values_.end(), value), values_.end());
  }

  bool meet(const AtMost& other) {
    if (includes(other)) return false;
    Values all;
    std::ranges::set_union(values(), other.values(), std::back_inserter(all));
    values_ = std::move(all);
    everything_ = other.everything_;
    limit();
    return true;
  }
  bool join(const AtMost& other) {
    if (other.includes(*this)) return false;
    if (everything_) {
      *this = other;
    } else {
      const auto lacks = [&](const T& value) { return !other.contains(value); };
      values_.erase(std::remove_if(values_.begin(), values_.end(), lacks), values_.end());
    }
    return true;
  }
  bool operator==(const AtMost&) const = default;

 private:
  using Values = boost::container::small_vector<T, std::clamp<std::size_t>(k, 1, 4)>;

  bool includes(const AtMost& other) const {
    return everything_ || (!other.everything_ && std::ranges::includes(values(), other.values()));
  }
  void limit() {
    if (values_.size() > k) everything_ = true;
    if (everything_) values_.clear();
  }

  Values values_;
  bool everything_ = false;
};

/// Sets of any size, met by union. `Inverted<PowerSet<T>>` meets by intersection. A copy is O(size), so
/// large sets of numbered facts are better off in a `FactSet` or a `MapLattice`.
template <std::totally_ordered T>
using PowerSet = AtMost<T, std::numeric_limits<std::size_t>::max()>;

}  // namespace nestflow
