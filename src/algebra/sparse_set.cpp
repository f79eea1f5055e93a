#include "nestflow/algebra/detail/sparse_set.hpp"

#include <new>

#include "nestflow/algebra/detail/block_pool.hpp"

namespace nestflow::detail {

void SparseSet::release() noexcept {
  if (--payload_.branch->references != 0) return;
  payload_.branch->~Branch();
  free_block(payload_.branch, sizeof(Branch));
}

bool SparseSet::covers(Fact fact) const {
  // Twice the top bit is 0, which makes the mask 0 too.
  const Fact span = bit_ == 0 ? word_bits : 2 * bit_;
  return (fact & ~(span - 1)) == prefix_;
}

bool SparseSet::contains(Fact fact) const {
  const SparseSet* at = this;
  while (at->bit_ != 0) at = (fact & at->bit_) == 0 ? &at->low() : &at->high();
  return at->covers(fact) && ((at->payload_.bits >> (fact % word_bits)) & 1) != 0;
}

bool SparseSet::equal_branches(const SparseSet& other) const {
  return bit_ != 0 && bit_ == other.bit_ && prefix_ == other.prefix_ && low() == other.low() &&
         high() == other.high();
}

SparseSet SparseSet::join(SparseSet a, SparseSet b) {
  if (a.prefix_ > b.prefix_) std::swap(a, b);
  const Fact bit = std::bit_floor(a.prefix_ ^ b.prefix_);
  const Fact prefix = a.prefix_ & ~((2 * bit) - 1);
  SparseSet both;
  both.payload_.branch = new (allocate_block(sizeof(Branch))) Branch{1, std::move(a), std::move(b)};
  both.prefix_ = prefix;
  both.bit_ = bit;
  return both;
}

SparseSet SparseSet::with(SparseSet low, SparseSet high) const {
  if (low.empty()) return high;
  if (high.empty()) return low;
  return low.same(this->low()) && high.same(this->high()) ? *this : join(std::move(low), std::move(high));
}

SparseSet SparseSet::long_range(Fact first, Fact end) {
  const Fact last = end - 1;
  if (first / word_bits == last / word_bits) {
    const Word bits = (~Word{0} << (first % word_bits)) & (~Word{0} >> (word_bits - 1 - (last % word_bits)));
    return {first - (first % word_bits), bits};
  }
  const Fact middle = last & ~(std::bit_floor(first ^ last) - 1);
  return join(range(first, middle), range(middle, end));
}

SparseSet SparseSet::combine(Logic logic, const SparseSet& a, const SparseSet& b) {
  const bool unite = logic == Logic::unite;
  const bool intersect = logic == Logic::intersect;
  if (a.same(b)) return logic == Logic::subtract ? SparseSet() : a;
  if (a.empty()) return unite ? b : a;
  if (b.empty()) return intersect ? b : a;

  if (a.bit_ == b.bit_ && a.prefix_ == b.prefix_) {
    if (a.bit_ == 0) {
      const Word x = a.payload_.bits;
      const Word y = b.payload_.bits;
      return {a.prefix_, unite ? x | y : x & (intersect ? y : ~y)};
    }
    SparseSet low = combine(logic, a.low(), b.low());
    SparseSet high = combine(logic, a.high(), b.high());
    if (low.same(b.low()) && high.same(b.high()) && !(low.same(a.low()) && high.same(a.high()))) return b;
    return a.with(std::move(low), std::move(high));
  }
  if (a.bit_ > b.bit_ && a.covers(b.prefix_)) {
    const bool in_low = (b.prefix_ & a.bit_) == 0;
    SparseSet half = combine(logic, in_low ? a.low() : a.high(), b);
    if (intersect) return half;
    return in_low ? a.with(std::move(half), a.high()) : a.with(a.low(), std::move(half));
  }
  if (b.bit_ > a.bit_ && b.covers(a.prefix_)) {
    if (unite) return combine(logic, b, a);
    return combine(logic, a, (a.prefix_ & b.bit_) == 0 ? b.low() : b.high());
  }
  if (unite) return join(a, b);
  return intersect ? SparseSet() : a;
}

}  // namespace nestflow::detail
