// Comments that silence a warning.
#pragma once

#include <vector>

#include "nestflow/check/warning.hpp"

namespace nestflow::check {

/// Drops each warning that has `nestflow: ignore` in a comment on its line, or alone on the line before.
/// Rules that are named next, as in `nestflow: ignore dead-store`, limit it to those. The warnings are
/// sorted.
void drop_silenced(std::vector<Warning>& warnings);

}  // namespace nestflow::check
