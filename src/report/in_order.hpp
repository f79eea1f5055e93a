// Text that several threads write, in the order that one thread would give it.
#pragma once

#include "nestflow/report/output.hpp"
#include "nestflow/support/parallel.hpp"

namespace nestflow::report {

/// Calls `write(item, part)` for each item. The parts reach `out` in the order of the items, and only a
/// bounded amount of text waits for its turn. Returns the number of threads that it asked for.
std::size_t write_in_order(const Work& work, Output& out,
                           const std::function<void(std::size_t item, Output& part)>& write);

}  // namespace nestflow::report
