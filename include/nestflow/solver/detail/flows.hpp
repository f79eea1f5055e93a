// The steps of a walk, on flows of maps and on flows of values. A meet may move from its second operand.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

#include "nestflow/algebra/detail/loop_heads.hpp"
#include "nestflow/solver/detail/covers.hpp"

namespace nestflow::detail {

// The one head of an exact loop product, or none if the loop is not reached.
template <class T>
struct OneHead {
  MaybeReachable<T> head;

  const T* begin() const { return head ? &*head : nullptr; }
  const T* end() const { return head ? &*head + 1 : nullptr; }
  std::size_t size() const { return head ? 1 : 0; }
};

// Lets a counting domain see loop products that are worked out on values.
template <class Domain>
void count_loop_product(const Domain& domain) {
  if constexpr (requires { domain.count_loop_product(); }) domain.count_loop_product();
}

// Maps flow in execution order for either direction: a statement has one entry, but may have many exits.
template <class Domain>
struct MapFlows {
  using Map = typename Domain::Map;
  using Carrier = Map;
  static constexpr bool forward = true;
  static constexpr bool guarded = Domain::guarded;

  const Domain& domain;

  NESTFLOW_INLINE void act(Action action, MaybeReachable<Map>& path) const {
    if (path) domain.extend(*path, action);
  }
  void guard(Action test, std::uint32_t arm, MaybeReachable<Map>& path) const {
    if (guarded && path) domain.extend(*path, test, arm);
  }
  void meet(MaybeReachable<Map>& f, MaybeReachable<Map>& g) const {
    if (!f) {
      f = std::move(g);
    } else if (g) {
      domain.meet_maps(*f, *g);
    }
  }
  static void stop(MaybeReachable<Map>& path) { path.reset(); }

  void follow(MaybeReachable<Map>& path, const MaybeReachable<Map>& rest) const {
    if (path && rest) {
      domain.append(*path, *rest);
    } else {
      path.reset();
    }
  }

  // The path to a loop's head, and then C*.
  template <class Cycle>
  OneHead<Map> closure_head(Statement loop, MaybeReachable<Map>& path, Cycle& cycle) const {
    MaybeReachable<Map> round = domain.identity();
    if (path) cycle(round);
    if (path && round) {
      if (!domain.star(*round)) fail_to_converge(domain, loop);
      domain.append(*path, *round);
    }
    return {std::move(path)};
  }
};

// Going backward every point has a value, so a flow is never empty.
template <class Domain>
struct ValueFlows {
  using Value = typename Domain::Value;
  using Carrier = Value;
  static constexpr bool forward = Domain::forward;
  static constexpr bool guarded = Domain::guarded;

  const Domain& domain;

  NESTFLOW_INLINE void act(Action action, MaybeReachable<Value>& x) const {
    if ((!forward || x) && !domain.transfer(action, *x)) x.reset();
  }
  NESTFLOW_INLINE void guard(Action test, std::uint32_t arm, MaybeReachable<Value>& x) const {
    if (guarded && x && !domain.assume(test, arm, *x)) x.reset();
  }
  NESTFLOW_INLINE void meet(MaybeReachable<Value>& x, MaybeReachable<Value>& y) const {
    if (!x) {
      x = std::move(y);
    } else if (y) {
      domain.meet(*x, *y);
    }
  }
  void stop(MaybeReachable<Value>& x) const { x = forward ? MaybeReachable<Value>() : domain.top(); }

  // Applies a statement's summary. Going backward, `at_exit(slot)` gives the values at its other exits.
  template <class Summary, class AtExit>
  void apply_summary(const Summary& summary, MaybeReachable<Value>& x, AtExit at_exit) const {
    if (summary.leaving) {
      domain.apply(*summary.leaving, *x);
    } else {
      stop(x);
    }
    if constexpr (!forward) {
      for (const auto& [slot, map] : summary.exits) {
        Value escaping = at_exit(slot);
        domain.apply(map, escaping);
        domain.meet(*x, escaping);
      }
    }
  }

  // g @ f = g ∧ g∘f.
  template <class Cycle>
  OneHead<Value> idempotent_head(MaybeReachable<Value>& x, Cycle& cycle) const {
    if (x) {
      MaybeReachable<Value> round = x;
      cycle(round);
      meet(x, round);
    }
    return {std::move(x)};
  }
};

}  // namespace nestflow::detail
