#include "analyses/paths/interval_set.hpp"

namespace nestflow {

bool IntervalSet::includes(const IntervalSet& other) const {
  auto own = pieces_.begin();
  for (const Range& piece : other.pieces_) {
    while (own != pieces_.end() && own->high() < piece.high()) ++own;
    if (own == pieces_.end() || own->low() > piece.low()) return false;
  }
  return true;
}

void IntervalSet::add(Range range) {
  if (range == Range::top()) return;
  const auto apart = [](const Range& a, const Range& b) {
    return a.high() < b.low() && a.high() + 1 < b.low();
  };
  const auto first = std::partition_point(pieces_.begin(), pieces_.end(),
                                          [&](const Range& piece) { return apart(piece, range); });
  auto end = first;
  for (; end != pieces_.end() && !apart(range, *end); ++end) range.meet(*end);
  pieces_.insert(pieces_.erase(first, end), range);
}

IntervalSet IntervalSet::operator|(const IntervalSet& other) const {
  IntervalSet both = *this;
  for (const Range& piece : other.pieces_) both.add(piece);
  return both;
}

IntervalSet IntervalSet::operator&(const IntervalSet& other) const {
  IntervalSet common;
  for (auto a = pieces_.begin(), b = other.pieces_.begin(); a != pieces_.end() && b != other.pieces_.end();) {
    Range overlap = *a;
    overlap.join(*b);
    if (overlap != Range::top()) common.pieces_.push_back(overlap);
    ++(a->high() < b->high() ? a : b);
  }
  return common;
}

IntervalSet IntervalSet::operator~() const {
  constexpr Range everything = Range::bottom();
  IntervalSet rest;
  std::int64_t next = everything.low();
  for (const Range& piece : pieces_) {
    if (piece.low() > next) rest.pieces_.emplace_back(next, piece.low() - 1);
    if (piece.high() == everything.high()) return rest;
    next = piece.high() + 1;
  }
  rest.pieces_.emplace_back(next, everything.high());
  return rest;
}

}  // namespace nestflow
