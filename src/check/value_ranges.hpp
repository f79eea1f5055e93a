// The ranges of variables, for the rules that draw on them.
#pragma once

#include <functional>

#include "nestflow/analyses/ranges.hpp"
#include "nestflow/check/review.hpp"

namespace nestflow::check {

/// Calls `visit` with the state before each action that a run may reach, but for the step of a `for`.
void for_each_state(const Review& review, const Ranges& ranges,
                    const std::function<void(Statement, Action, const Ranges::Value&)>& visit);

}  // namespace nestflow::check
