// What is done to the warnings of one file, and again to those of all.
#pragma once

#include "nestflow/check/check.hpp"

namespace nestflow::check {

/// Sorts by place, and drops repeats and what comments silence.
void tidy(std::vector<Warning>& warnings, const Options& options);

}  // namespace nestflow::check
