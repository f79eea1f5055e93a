// Rosen's solver: a good solution from two sweeps over the statement tree.
#pragma once

#include <cstddef>
#include <memory>
#include <type_traits>

#include "nestflow/algebra/analysis.hpp"
#include "nestflow/algebra/detail/domain.hpp"
#include "nestflow/solver/detail/applied.hpp"
#include "nestflow/solver/detail/top_down.hpp"
#include "nestflow/solver/detail/wide_sweep.hpp"
#include "nestflow/solver/options.hpp"
#include "nestflow/solver/solution.hpp"
#include "nestflow/tree/tree.hpp"

namespace nestflow {

namespace detail {

template <class Domain, class Visit, class View = LayoutView>
using TopDownFor =
    std::conditional_t<Domain::closed, TopDown<Domain, Visit, View>, AppliedTopDown<Domain, Visit, View>>;

template <class Sweep, class Ref>
void walk_procedure(Sweep& sweep, Ref root) {
  MaybeReachable<typename Sweep::Value> x = sweep.domain.boundary();
  if constexpr (!Sweep::forward) {
    sweep.slots[nowhere] = sweep.domain.top();
    sweep.slots[thrown] = x;
  }
  Walk<Sweep, true>::compound(sweep, root, x);
}

template <class Domain, class Visit, class Given>
void sweep_domain(const Tree& tree, const Domain& domain, Visit& visit, const Options<Given>& options) {
  TopDownFor<Domain, Visit> sweep(tree.layout(), domain, visit, options.products);
  sweep.seed(options);
  walk_procedure(sweep, Statement{0});
}

template <class A, class Visit>
void sweep_domain(const Tree& tree, const GenKillDomain<A, FactSet>& domain, Visit& visit,
                  const Options<FactSet>& options) {
  sweep_wide(tree, WideDomain<A::direction, A::confluence>(domain), AnySetVisitor(std::addressof(visit)),
             options);
}

}  // namespace detail

/// Calls `visit(Point, const ValueOf<A>*)` once for each point, in no promised order, and stores nothing.
/// The value is null at `out` of a jump, and in a forward analysis where nothing arrives.
///
/// With a closed form, the cost is linear in statements plus exits. Otherwise each loop also takes a few
/// rounds, and the cost is at most quadratic in the depth of loops. Throws `NoConvergence`. A deep tree is
/// solved on the caller's thread too, on a further stack if need be.
template <class A, class Visit>
void sweep(const Tree& tree, const A& analysis, Visit&& visit, const Options<ValueOf<A>>& options = {}) {
  detail::require_known(analysis, tree.layout().greatest_action);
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
