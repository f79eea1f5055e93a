// The top-down sweep for maps that have a closed form.
#pragma once

#include <optional>
#include <type_traits>
#include <utility>

#include "nestflow/solver/detail/bottom_up.hpp"
#include "nestflow/solver/detail/value_sweep.hpp"

namespace nestflow::detail {

// The domain that the bottom-up sweep works in.
template <class Domain, class View>
struct MapsOf {
  using type = const Domain&;
};
template <class A, class Set>
struct MapsOf<GenKillDomain<A, Set>, LayoutView> {
  using type = typename GenKillDomain<A, Set>::Maps;
};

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

  [[gnu::noinline]] void through_body(Ref loop, MaybeReachable<Value>& x) {
    this->apply_summary(bottom_up().body(loop), x, [&](Slot slot) { return *slots.at(slot); });
  }

  template <bool, bool Wanted>
  void into_body(Ref loop, MaybeReachable<Value>& x) {
    // Only a product with several heads reads the summary again.
    if (x && (Domain::idempotent || !Wanted)) bottom_up().drop_body(loop);
    Walk<TopDown, true>::part(*this, tree.body(loop), x);
  }

  template <bool>
  [[gnu::noinline]] void region(Statement root, MaybeReachable<Value>& x) {
    SolvedRegion<Value> solved = bottom_up().solve_region(root, std::move(x), slots);
    report_region(*this, solved.graph, solved.values, x);
  }

 private:
  using Maps = typename MapsOf<Domain, View>::type;

  // Most procedures have no loop, and never pay for it.
  BottomUp<std::remove_cvref_t<Maps>, View>& bottom_up() {
    if (!bottom_up_) [[unlikely]] {
      bottom_up_.emplace(tree, domain);
    }
    bottom_up_->sweep.stack = this->stack;
    return bottom_up_->sweep;
  }

  struct Summaries {
    Summaries(const View& view, const Domain& algebra) : maps(algebra), sweep(view, maps) {}
    Maps maps;
    BottomUp<std::remove_cvref_t<Maps>, View> sweep;
  };
  std::optional<Summaries> bottom_up_;
};

}  // namespace nestflow::detail
