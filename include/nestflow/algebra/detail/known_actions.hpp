// Keeps an analysis from reading past the end of its tables.
#pragma once

#include <cstddef>

#include "nestflow/basics.hpp"

namespace nestflow::detail {

[[noreturn, gnu::cold]] void fail_for_unknown_action(Action action, std::size_t known);

// Solvers call this once, with the greatest action of a tree or graph.
template <class A>
void require_known([[maybe_unused]] const A& analysis, [[maybe_unused]] Action action) {
  if constexpr (requires { analysis.known_actions(); }) {
    const auto known = static_cast<std::size_t>(analysis.known_actions());
    if (action >= known) fail_for_unknown_action(action, known);
  }
}

}  // namespace nestflow::detail
