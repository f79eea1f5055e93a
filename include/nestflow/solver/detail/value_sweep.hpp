// What the two top-down sweeps share: they carry values, and report them.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "nestflow/solver/detail/induced_graph.hpp"
#include "nestflow/solver/detail/walk.hpp"
#include "nestflow/solver/options.hpp"

namespace nestflow::detail {

// Going backward, a slot has its value by the time that a jump reads it.
template <class Domain, class Visit, class View>
class ValueSweep : public ValueFlows<Domain> {
 public:
  using Value = typename Domain::Value;
  using ValueFlows<Domain>::domain;
  using ValueFlows<Domain>::forward;
  using ValueFlows<Domain>::meet;

  ValueSweep(const View& view, const Domain& algebra, Visit& visit, const LoopProducts& chosen)
      : ValueFlows<Domain>{algebra}, tree(view), slots(view.slots()), products(chosen), visit_(visit) {}

  const View tree;
  StackLimit stack{stack_per_level<Value>()};
  Slots<Value> slots;
  const LoopProducts& products;

  // Puts the values that the caller gave where the sweep will find them.
  template <class Given>
  void seed(const Options<Given>& options) {
    const Layout& layout = tree.layout();
    if constexpr (forward) {
      for (const auto& [s, value] : options.entries) {
        if (!std::ranges::binary_search(layout.entries, s))
          detail::fail("a value is given for what is no entry");
        MaybeReachable<Value> given = domain.admit(value);
        meet(slots[tree[s].label], given);
      }
    } else {
      for (const auto& [exit, value] : options.exits) {
        if (exit >= layout.exits.size()) detail::fail("a value is given for what is no exit");
        MaybeReachable<Value> given = domain.admit(value);
        meet(slots[layout.exits[exit]], given);
      }
      for (const Slot exit : layout.exits) {
        if (!slots[exit]) slots[exit] = domain.boundary();
      }
    }
  }

  NESTFLOW_INLINE void report(const auto& point, const MaybeReachable<Value>& x) const {
    if (x) [[likely]] {
      const auto& value = domain.publish(*x);
      visit_(point, &value);
    } else {
      visit_(point, static_cast<const std::remove_cvref_t<decltype(domain.publish(*x))>*>(nullptr));
    }
  }

  Application application(Statement loop, std::size_t statements, bool final, bool pure) const {
    return {products.at(loop), loop, statements, final, pure};
  }

 private:
  Visit& visit_;
};

// Given the values at a region's nodes, reports all its points and leaves `x` as the value past it.
template <class Sweep>
void report_region(Sweep& sweep, const InducedGraph& graph,
                   std::vector<MaybeReachable<typename Sweep::Value>>& values,
                   MaybeReachable<typename Sweep::Value>& x) {
  for (const Statement s : graph.expanded) {
    const Node& node = sweep.tree[s];
    const auto at = [&](OwnPoint point) -> const auto& { return values[node.points - graph.first + point]; };
    Walk<Sweep, true>::show(sweep, s, Side::in, at(entering_point));
    Walk<Sweep, true>::show(sweep, s, Side::out, node.kind == Kind::jump ? std::nullopt : at(leaving_point));
    if (has_test_point(node.kind))
      Walk<Sweep, true>::show(sweep, s, Side::test, at(testing_point(node.kind)));
  }
  if constexpr (!Sweep::forward) {
    for (std::uint32_t node = 0; node < graph.size(); ++node) sweep.slots[graph.first + node] = values[node];
  }
  for (const Segment& segment : graph.segments) {
    if (segment.first == none) continue;
    x = values[Sweep::forward ? segment.from : segment.to];
    Walk<Sweep, true>::segment(sweep, segment, x);
  }
  // What the jumps left in the region's slots is no exit of a `try_finally` round it.
  if (Sweep::forward && sweep.tree.layout().has_exceptions) {
    for (std::uint32_t node = 0; node < graph.size(); ++node) sweep.slots.take(graph.first + node);
  }
  x = std::move(values[Sweep::forward ? leaving_point : entering_point]);
}

}  // namespace nestflow::detail
