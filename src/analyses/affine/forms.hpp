// Expressions as affine forms.
#pragma once

#include <optional>

#include "nestflow/analyses/affine.hpp"

namespace nestflow::detail {

// The expression and the form agree in their lowest `width` bits.
struct Linearized {
  AffineForm form{};
  unsigned width = 64;
};

// `state` holds before the expression, or is null. Its constants stand in for what is not affine.
std::optional<Linearized> linearize(const Effects& effects, Expression expression,
                                    const ProcedureSummaries* summaries, const Ranges::Value* state);

// What an action gives its target.
std::optional<Linearized> assigned_form(const Effects& effects, const Effect& effect,
                                        const ProcedureSummaries* summaries, const Ranges::Value* state);

}  // namespace nestflow::detail
