// Sets of integers, as unions of ranges.
#pragma once

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <cstdint>
#include <optional>

#include "nestflow/ir/range.hpp"

namespace nestflow {

class IntervalSet {
 public:
  /// In rising order, with a gap between neighbours.
  using Pieces = boost::container::small_vector<Range, 2>;

  IntervalSet() = default;
  IntervalSet(const Range& range) { add(range); }
  static IntervalSet all() { return Range::bottom(); }
  static IntervalSet of(std::int64_t number) { return Range(number, number); }

  const Pieces& pieces() const { return pieces_; }
  bool empty() const { return pieces_.empty(); }
  Range hull() const { return empty() ? Range::top() : Range(pieces_.front().low(), pieces_.back().high()); }
  std::optional<std::int64_t> single() const {
    return hull().low() == hull().high() ? std::optional(hull().low()) : std::nullopt;
  }
  bool contains(std::int64_t number) const { return includes(of(number)); }
  bool includes(const IntervalSet& other) const;

  void add(Range range);
  IntervalSet operator|(const IntervalSet& other) const;
  IntervalSet operator&(const IntervalSet& other) const;
  IntervalSet operator~() const;
  bool operator==(const IntervalSet&) const = default;

 private:
  Pieces pieces_;
};

}  // namespace nestflow
