// The top-down sweep for maps with no closed form. Such a summary is the statement itself, and applying it
// is a walk that reports nothing.
#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <memory>
#include <span>
#include <utility>
#include <variant>
#include <vector>

#include "nestflow/solver/detail/applied_region.hpp"
#include "nestflow/solver/detail/value_sweep.hpp"

namespace nestflow::detail {

template <class Domain, class Visit, class View = LayoutView>
class AppliedTopDown : public ValueSweep<Domain, Visit, View> {
  using Base = ValueSweep<Domain, Visit, View>;

 public:
  using Base::Base;
  using Base::slots;
  using Base::tree;
  using Ref = typename View::Ref;
  using Value = typename Domain::Value;

  template <bool Report, class Cycle>
  std::span<const Value> heads(Ref loop, MaybeReachable<Value>& x, Cycle cycle) {
    if (!x) return {};
    count_loop_product(this->domain);
    // Going backward, the body also reads the values at its exits, which may have changed.
    const bool pure = Domain::forward || !tree.escapes(tree.body(loop));
    if (!pure) state(loop).entering.reset();
    const Application how = this->application(tree.number(loop), tree.size(loop), Report, pure);
    const Heads<Value>& result = state(loop).product.apply(this->domain, how, std::move(*x), cycle);
    return {result.data(), result.size()};
  }

  // The last pass is remembered. A product ends with a round from its head, so that round's exits and
  // result come free: a second pass at each level would be exponential in the depth.
  void through_body(Ref loop, MaybeReachable<Value>& x) {
    LoopState& last = state(loop);
    if (last.entering != x || (!Domain::forward && tree.kind(loop) == Kind::try_finally)) {
      last.entering = x;
      const auto frame = Domain::forward ? slots.open_frame() : 0;
      walk_body<false>(loop, x);
      if (Domain::forward) slots.close_frame(frame, last.exits);
      last.leaving = x;
    } else {
      x = last.leaving;
    }
  }

  template <bool Report, bool Wanted>
  void into_body(Ref loop, MaybeReachable<Value>& x) {
    if constexpr (Report) {
      walk_body<true>(loop, x);
    } else if (x && (Wanted || (Domain::forward && tree.escapes(tree.body(loop))))) {
      through_body(loop, x);
      for (const auto& [slot, value] : state(loop).exits) {
        MaybeReachable<Value> escaping = value;
        this->meet(slots[slot], escaping);
      }
    }
  }

  template <bool Report>
  [[gnu::noinline]] void region(Statement root, MaybeReachable<Value>& x) {
    const Layout& layout = tree.layout();
    regions_.resize(layout.regions.size());
    const std::uint32_t index = layout.region_index(root);
    auto& [cover, epoch] = regions_[index];
    if (!cover || epoch != epoch_) {
      const Region& region = layout.regions[index];
      for (Slot slot = region.first; cover && slot < region.end; ++slot) slots.take(slot);
      cover = std::make_unique<Cover>(*this, region);
      epoch = epoch_;
    }
    Report ? cover->report(x) : cover->pass(x);
  }

 private:
  using Cover = AppliedRegion<AppliedTopDown, Domain>;

  struct LoopState {
    LoopHeads<Domain> product;
    MaybeReachable<Value> entering, leaving;
    Exits<Value> exits;
    std::uint64_t epoch = 0;
  };

  // A loop resumes from its earlier answers, which in a `finally` part would mix the exits. So each pass over
  // such a part is an epoch of its own.
  template <bool Report>
  void walk_body(Ref s, MaybeReachable<Value>& x) {
    const std::uint64_t outer = epoch_;
    if (tree.kind(s) == Kind::try_finally) epoch_ = ++epochs_;
    Walk<AppliedTopDown, Report>::part(*this, tree.body(s), x);
    epoch_ = outer;
  }

  LoopState& state(Ref loop) {
    const std::uint32_t k = tree.loop(loop);
    if (k >= loops_.size()) loops_.resize(std::max(tree.loops(), std::size_t{k} + 1));
    if (loops_[k].epoch != epoch_) [[unlikely]] {
      loops_[k] = {};
      loops_[k].epoch = epoch_;
    }
    return loops_[k];
  }

  // States must stay where they are while further ones are added.
  std::conditional_t<View::counted, std::vector<LoopState>, std::deque<LoopState>> loops_;
  struct RegionState {
    std::unique_ptr<Cover> cover;
    std::uint64_t epoch = 0;
  };
  std::conditional_t<View::has_regions, std::vector<RegionState>, std::monostate> regions_;
  std::uint64_t epoch_ = 0, epochs_ = 0;
};

}  // namespace nestflow::detail
