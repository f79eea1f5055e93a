// The top-down sweep for maps with no closed form. Such a summary is the statement itself, and applying it
// is a walk that reports nothing.
#pragma once

#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "nestflow/solver/detail/applied_region.hpp"
#include "nestflow/solver/detail/value_sweep.hpp"

namespace nestflow::detail {

template <class Domain, class Visit>
class AppliedTopDown : public ValueSweep<Domain, Visit> {
  using Base = ValueSweep<Domain, Visit>;

 public:
  using Base::Base;
  using Base::nodes;
  using Base::slots;
  using Value = typename Domain::Value;

  template <bool Report, class Cycle>
  std::span<const Value> heads(Statement loop, MaybeReachable<Value>& x, Cycle cycle) {
    if (!x) return {};
    count_loop_product(this->domain);
    // Going backward, the body also reads the values at its exits, which may have changed.
    const bool pure = Domain::forward || !nodes[loop + 1].has(Node::escapes);
    if (!pure) state(loop).entering.reset();
    const Application how = this->application(loop, nodes[loop].end - loop, Report, pure);
    const Heads<Value>& result = state(loop).product.apply(this->domain, how, std::move(*x), cycle);
    return {result.data(), result.size()};
  }

  // The last pass is remembered. A product ends with a round from its head, so that round's exits and
  // result come free: a second pass at each level would be exponential in the depth.
  void through_body(Statement loop, MaybeReachable<Value>& x) {
    LoopState& last = state(loop);
    if (last.entering != x) {
      last.entering = x;
      const auto frame = Domain::forward ? slots.open_frame() : 0;
      Walk<AppliedTopDown, false>::statement(*this, loop + 1, x);
      if (Domain::forward) slots.close_frame(frame, last.exits);
      last.leaving = x;
    } else {
      x = last.leaving;
    }
  }

  template <bool Report, bool Wanted>
  void into_body(Statement loop, MaybeReachable<Value>& x) {
    if constexpr (Report) {
      Walk<AppliedTopDown, true>::statement(*this, loop + 1, x);
    } else if (x && (Wanted || (Domain::forward && nodes[loop + 1].has(Node::escapes)))) {
      through_body(loop, x);
      for (const auto& [slot, value] : state(loop).exits) {
        MaybeReachable<Value> escaping = value;
        this->meet(slots[slot], escaping);
      }
    }
  }

  template <bool Report>
  [[gnu::noinline]] void region(Statement root, MaybeReachable<Value>& x) {
    regions_.resize(this->tree.regions.size());
    const std::uint32_t index = this->tree.region_index(root);
    if (!regions_[index]) regions_[index] = std::make_unique<Cover>(*this, this->tree.regions[index]);
    Report ? regions_[index]->report(x) : regions_[index]->pass(x);
  }

 private:
  using Cover = AppliedRegion<AppliedTopDown, Domain>;

  struct LoopState {
    LoopHeads<Domain> product;
    MaybeReachable<Value> entering, leaving;
    Exits<Value> exits;
  };

  LoopState& state(Statement loop) {
    if (loops_.empty()) loops_.resize(this->tree.loops.size());
    return loops_[nodes[loop].extra];
  }

  std::vector<LoopState> loops_;
  std::vector<std::unique_ptr<Cover>> regions_;
};

}  // namespace nestflow::detail
