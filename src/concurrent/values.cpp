#include "nestflow/concurrent/values.hpp"

#include "nestflow/analyses/constants.hpp"

namespace nestflow::concurrent {
namespace {

// Calls `visit(Constant)` for each member, or once with the bottom. Sets then compute as constants do.
template <class Visit>
void for_each_member(const ValueSet& set, Visit visit) {
  if (set.everything()) visit(Constant::bottom());
  for (const Datum& datum : set.values()) visit(Constant(datum));
}

}  // namespace

ValueSet ValueSetDomain::apply(Op op, const ValueSet& x, const ValueSet& y) {
  ValueSet results;
  for_each_member(x, [&](const Constant& a) {
    for_each_member(y, [&](const Constant& b) {
      if (results.everything()) return;
      const Constant result = ConstantDomain::apply(op, a, b);
      if (const Datum* const datum = result.value()) {
        results.insert(*datum);
      } else if (result == Constant::bottom()) {
        results.meet(is_comparison(op) ? ValueSet{Datum{0}, Datum{1}} : ValueSet::bottom());
      }
    });
  });
  return results;
}

void ValueSetDomain::refine(Op comparison, ValueSet& x, const ValueSet& y) {
  if (comparison == Op::equal) {
    x.join(y);
    return;
  }
  const ValueSet before = x;
  if (before.everything() && !truth(apply(comparison, before, y)).can_hold) x = ValueSet::top();
  for (const Datum& datum : before.values()) {
    if (!truth(apply(comparison, of(datum), y)).can_hold) x.erase(datum);
  }
}

Truth ValueSetDomain::truth(const ValueSet& x) {
  const auto holds = [](const Datum& datum) { return !datum.channel && datum.number != 0; };
  return {x.everything() || std::ranges::any_of(x.values(), holds), x.contains(Datum{0})};
}

}  // namespace nestflow::concurrent

template class nestflow::ValueAnalysis<nestflow::concurrent::ValueSetDomain>;
