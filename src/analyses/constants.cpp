#include "nestflow/analyses/constants.hpp"

namespace nestflow {

Constant ConstantDomain::of_range(const Range& range) {
  if (range == Range::top()) return Constant::top();
  return range.low() == range.high() ? of({range.low()}) : Constant::bottom();
}

Range ConstantDomain::range(const Constant& x) {
  const Datum* const datum = x.value();
  if (datum != nullptr && !datum->channel) return {datum->number, datum->number};
  return x == Constant::top() ? Range::top() : Range::bottom();
}

Constant ConstantDomain::apply(Op op, const Constant& x, const Constant& y) {
  const Datum* const a = x.value();
  const Datum* const b = y.value();
  if (a != nullptr && b != nullptr) {
    const std::optional<std::int64_t> result = compute(op, *a, *b);
    return result ? of({*result}) : Constant::top();
  }
  const Datum* const known = a != nullptr ? a : b;
  if (known == nullptr || op == Op::equal || op == Op::unequal) return Constant::bottom();
  if (known->channel) return Constant::top();
  // One operand can settle the result.
  const bool division = op == Op::divide || op == Op::remainder;
  if (known->number == 0 && division && known == b) return Constant::top();
  if (known->number == 0 && (division || op == Op::multiply)) return of({0});
  if (op == Op::remainder && known == b && (b->number == 1 || b->number == -1)) return of({0});
  return Constant::bottom();
}

void ConstantDomain::refine(Op comparison, Constant& x, const Constant& y) {
  if (comparison == Op::equal) {
    x.join(y);
  } else if (const Constant result = apply(comparison, x, y); !truth(result).can_hold) {
    x = Constant::top();
  }
}

Truth ConstantDomain::truth(const Constant& x) {
  if (const Datum* const datum = x.value(); datum != nullptr && !datum->channel) {
    return {datum->number != 0, datum->number == 0};
  }
  const bool unknown = x == Constant::bottom();
  return {unknown, unknown};
}

template class ValueAnalysis<ConstantDomain>;

}  // namespace nestflow
