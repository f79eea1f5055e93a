// Files as people save them, turned into UTF-8 with "\n" line endings.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace nestflow::nest {

// Nothing for a binary file.
std::optional<std::string> decode(std::string_view bytes);

}  // namespace nestflow::nest
