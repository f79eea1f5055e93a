#pragma once

#include "nestflow/analyses/program.hpp"
#include "nestflow/concurrent/detail/prefetch.hpp"

namespace nestflow::concurrent::detail {

// Fetches the start of a procedure's statements, actions and terms.
inline void prefetch_code(const Procedure& procedure) {
  const Effects& effects = procedure.effects;
  prefetch_items(std::span(procedure.tree.layout().nodes));
  prefetch_items(std::span(&effects[0], effects.actions()));
  prefetch_items(effects.terms());
}

}  // namespace nestflow::concurrent::detail
