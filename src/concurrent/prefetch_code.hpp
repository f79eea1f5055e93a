// Messages lead from process to process in any order, and a small one takes longer to fetch than to solve.
#pragma once

#include "nestflow/algebra/detail/prefetch.hpp"
#include "nestflow/analyses/program.hpp"

namespace nestflow::concurrent::detail {

using nestflow::detail::prefetch;
using nestflow::detail::prefetch_items;

// Fetches the start of a procedure's statements, actions and terms.
inline void prefetch_code(const Procedure& procedure) {
  const Effects& effects = procedure.effects;
  prefetch_items(procedure.tree.layout().nodes);
  prefetch_items(std::span(&effects[0], effects.actions()));
  prefetch_items(effects.terms());
}

}  // namespace nestflow::concurrent::detail
