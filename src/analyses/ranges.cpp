#include "nestflow/analyses/ranges.hpp"

namespace nestflow {

Range RangeDomain::apply(Op op, const Range& x, const Range& y) { return interval::apply(op, {}, x, y); }

void RangeDomain::refine(Op comparison, Range& x, const Range& y) {
  // The bottom may be a channel, which differs from every integer.
  if (comparison != Op::unequal || x != Range::bottom()) x = interval::refine(comparison, {}, x, y);
}

template class ValueAnalysis<RangeDomain>;

}  // namespace nestflow
