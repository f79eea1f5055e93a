// Comments that silence a warning.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "nestflow/check/warning.hpp"

namespace nestflow::check {

/// Drops each warning that has `nestflow: ignore` in a comment on its line, or alone on the line before.
/// Rules that are named next, as in `nestflow: ignore dead-store`, limit it to those. The warnings are
/// sorted, and `rules` are the names that exist.
void drop_suppressed(std::vector<Warning>& warnings, std::span<const std::string_view> rules);

}  // namespace nestflow::check
