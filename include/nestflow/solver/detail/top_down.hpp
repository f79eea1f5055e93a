// The top-down sweep for maps that have a closed form.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "nestflow/solver/detail/bottom_up.hpp"
#include "nestflow/solver/detail/value_sweep.hpp"

namespace nestflow::detail {

template <class Domain, class Visit, class View = LayoutView>
class TopDown : public ValueSweep<Domain, Visit, View> {
  using Base = ValueSweep<Domain, Visit, View>;

 public:
  using Base::Base;
  using Base::domain;
  using Base::slots;
  using Base::tree;
  using Ref = typename View::Ref;
  using Value = typename Domain::Value;

  template <bool, class Cycle>
  auto heads(Ref loop, MaybeReachable<Value>& x, Cycle cycle) {
    if (x) count_loop_product(domain);
    if constexpr (Domain::idempotent) {
      return this->idempotent_head(x, cycle);
    } else {
      if (!x) return Heads<Value>();
      const Application how = this->application(tree.number(loop), tree.size(loop), true, false);
      return Heads<Value>(LoopHeads<Domain>().apply(domain, how, std::move(*x), cycle));
    }
  }

  void through_body(Ref loop, MaybeReachable<Value>& x) {
    this->apply_summary(bottom_up().body(loop), x, [&](Slot slot) { return *slots.at(slot); });
  }

  template <bool, bool Wanted>
  void into_body(Ref loop, MaybeReachable<Value>& x) {
    // Only a product with several heads reads the summary again.
    if (x && (Domain::idempotent || !Wanted)) bottom_up().drop_body(loop);
    Walk<TopDown, true>::statement(*this, tree.body(loop), x);
  }

  template <bool>
  [[gnu::noinline]] void region(Statement root, MaybeReachable<Value>& x) {
    const auto cover = std::move(bottom_up().region_cover(root, !Domain::forward));
    std::vector<MaybeReachable<Value>> values(cover->elimination.size());
    if constexpr (Domain::forward) {
      values[cover->entry] = std::move(x);
      for (const auto& [slot, node] : cover->further_entries) values[node] = slots.take(slot);
    } else {
      values[leaving_point] = std::move(x);
      for (const auto& [slot, node] : cover->exits) values[node] = slots[slot];
    }
    cover->elimination.substitute(values);
    report_region(*this, cover->graph, values, x);
  }

 private:
  // Most procedures have no loop, and never pay for it.
  BottomUp<Domain, View>& bottom_up() {
    if (!bottom_up_) [[unlikely]]
      bottom_up_.emplace(tree, domain);
    bottom_up_->stack = this->stack;
    return *bottom_up_;
  }

  std::optional<BottomUp<Domain, View>> bottom_up_;
};

}  // namespace nestflow::detail
