// Rosen's solver: a good solution from two sweeps over the statement tree.
#pragma once

#include <cstddef>
#include <type_traits>

#include "nestflow/algebra/analysis.hpp"
#include "nestflow/algebra/detail/domain.hpp"
#include "nestflow/solver/detail/applied.hpp"
#include "nestflow/solver/detail/top_down.hpp"
#include "nestflow/solver/options.hpp"
#include "nestflow/solver/solution.hpp"
#include "nestflow/tree/stack.hpp"
#include "nestflow/tree/tree.hpp"

namespace nestflow {

namespace detail {

// A generous bound on the stack that one level of nesting takes.
template <class Value>
constexpr std::size_t stack_per_level() {
  constexpr std::size_t bytes = 4096 + (64 * sizeof(Value));
#if defined(__OPTIMIZE__) && !defined(__SANITIZE_ADDRESS__)
  return bytes;
#else
  return 2 * bytes;
#endif
}

template <class Domain, class Visit, class Given>
void sweep_domain(const Tree& tree, const Domain& domain, Visit& visit, const Options<Given>& options) {
  using Value = typename Domain::Value;
  using Sweep = std::conditional_t<Domain::closed, TopDown<Domain, Visit>, AppliedTopDown<Domain, Visit>>;
  with_stack(tree.depth() * stack_per_level<Value>(), [&] {
    Sweep sweep(tree.layout(), domain, visit, options.products);
    sweep.seed(options);
    MaybeReachable<Value> x = domain.boundary();
    Walk<Sweep, true>::statement(sweep, 0, x);
  });
}

}  // namespace detail

/// Calls `visit(Point, const ValueOf<A>*)` once for each point, in no promised order, and stores nothing.
/// The value is null at `out` of a jump, and in a forward analysis where nothing arrives.
///
/// With a closed form, the cost is linear in statements plus exits. Otherwise each loop also takes a few
/// rounds, and the cost is at most quadratic in the depth of loops. Throws `NoConvergence`. A deep tree is
/// solved on a stack of its own (see `with_stack`).
template <class A, class Visit>
void sweep(const Tree& tree, const A& analysis, Visit&& visit, const Options<ValueOf<A>>& options = {}) {
  detail::with_domain(analysis,
                      [&](const auto& domain) { detail::sweep_domain(tree, domain, visit, options); });
}

/// The same, with every point's value kept.
template <class A>
Solution<ValueOf<A>> solve(const Tree& tree, const A& analysis, const Options<ValueOf<A>>& options = {}) {
  Solution<ValueOf<A>> solution(tree);
  sweep(tree, analysis, solution, options);
  return solution;
}

}  // namespace nestflow
