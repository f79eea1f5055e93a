// The top-down sweep for maps that have a closed form.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "nestflow/solver/detail/bottom_up.hpp"
#include "nestflow/solver/detail/value_sweep.hpp"

namespace nestflow::detail {

template <class Domain, class Visit>
class TopDown : public ValueSweep<Domain, Visit> {
  using Base = ValueSweep<Domain, Visit>;

 public:
  using Base::Base;
  using Base::domain;
  using Base::slots;
  using Value = typename Domain::Value;

  template <bool, class Cycle>
  auto heads(Statement loop, MaybeReachable<Value>& x, Cycle cycle) {
    if (x) count_loop_product(domain);
    if constexpr (Domain::idempotent) {
      return this->idempotent_head(x, cycle);
    } else {
      if (!x) return Heads<Value>();
      const Application how = this->application(loop, this->nodes[loop].end - loop, true, false);
      return Heads<Value>(LoopHeads<Domain>().apply(domain, how, std::move(*x), cycle));
    }
  }

  void through_body(Statement loop, MaybeReachable<Value>& x) {
    this->apply_summary(*bottom_up().body(loop), x, [&](Slot slot) { return *slots[slot]; });
  }

  template <bool, bool Wanted>
  void into_body(Statement loop, MaybeReachable<Value>& x) {
    // Only a product with several heads reads the summary again.
    if (x && (Domain::idempotent || !Wanted)) bottom_up().body(loop).reset();
    Walk<TopDown, true>::statement(*this, loop + 1, x);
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
  BottomUp<Domain>& bottom_up() {
    if (!bottom_up_) [[unlikely]]
      bottom_up_.emplace(this->tree, domain);
    return *bottom_up_;
  }

  std::optional<BottomUp<Domain>> bottom_up_;
};

}  // namespace nestflow::detail
