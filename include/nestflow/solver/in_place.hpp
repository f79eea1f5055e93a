// Rosen's solver on the caller's own tree.
#pragma once

#include <concepts>

#include "nestflow/solver/rosen.hpp"
#include "nestflow/tree/detail/model_view.hpp"
#include "nestflow/tree/model.hpp"

namespace nestflow {

/// As `sweep` on a `Tree`, with `visit(ModelPoint<M::Node>, const ValueOf<A>*)`. It reads the statements
/// where they lie. Only a procedure in which a goto goes back or enters a loop, or an operator has no
/// expected cover, is copied, as by `to_tree`.
///
/// A jump to a label that is missing is an error, which may come after some points were visited.
/// `NoConvergence` names no loop.
template <TreeModel M, class A, class Visit>
  requires(!std::same_as<M, Tree>)
void sweep(const M& model, const A& analysis, Visit&& visit, LoopProduct product = LoopProduct::closure) {
  using Node = typename M::Node;
  const Node root = detail::root_of(model);
  const LoopProducts products{product};
  detail::ModelTables<Node> tables;
  const detail::ModelView<M> view(model, tables);
  if constexpr (detail::HasGotoLabels<M> || detail::HasOperators<M>) {
    if (!view.is_acyclic()) [[unlikely]] {
      const ModelCopy<Node> copy = to_tree(model);
      const auto visit_original = [&](Point point, const ValueOf<A>* value) {
        visit(ModelPoint<Node>{copy.nodes[point.statement], point.side}, value);
      };
      return sweep(copy.tree, analysis, visit_original, {products});
    }
  }
  detail::with_domain(analysis, [&]<class Domain>(const Domain& domain) {
    detail::TopDownFor<Domain, std::remove_reference_t<Visit>, detail::ModelView<M>> top_down(
        view, domain, visit, products);
    detail::walk_procedure(top_down, root);
    for (detail::Slot slot = detail::first_exit; Domain::forward && slot < tables.slots; ++slot) {
      if (top_down.slots.take(slot)) detail::fail_for_missing_label();
    }
  });
}

}  // namespace nestflow
