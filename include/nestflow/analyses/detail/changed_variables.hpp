// The keys by which an incremental solver knows what an action kills.
#pragma once

#include "nestflow/algebra/detail/sparse_set.hpp"
#include "nestflow/ir/effects.hpp"

namespace nestflow::detail {

inline SparseSet changed_variables(const Effects& effects, Action action) {
  SparseSet variables;
  effects.for_each_changed(effects[action], [&](Variable v) { variables = variables | SparseSet::of(v); });
  return variables;
}

}  // namespace nestflow::detail
