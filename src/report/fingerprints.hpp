// How GitHub's code scanning knows a line again after it has moved.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace nestflow::report {

/// The `primaryLocationLineHash` of each line. It must equal what GitHub's upload action computes, which
/// otherwise warns of every result.
std::vector<std::string> line_fingerprints(std::string_view text);

}  // namespace nestflow::report
