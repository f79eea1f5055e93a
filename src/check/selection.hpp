// From what each file gave to what the user is shown.
#pragma once

#include <span>

#include "check/plan.hpp"

namespace nestflow::check {

/// Moves the jobs' results into `result`, less what `options` exclude or their baseline records.
void gather(std::span<Job> jobs, const Options& options, Result& result);

}  // namespace nestflow::check
