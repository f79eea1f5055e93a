// Errors for names that do not exist.
#pragma once

#include <span>
#include <string>
#include <string_view>

namespace nestflow::driver {

/// "; did you mean 'x'?" for the nearest of `known`, or nothing if none is near.
std::string suggestion(std::string_view word, std::span<const std::string> known);

/// "; choose from a, b", or nothing if there are none or too many.
std::string choices_hint(std::span<const std::string> known);

/// Throws "unknown `what` 'word'", with a suggestion or else the choices.
[[noreturn]] void throw_unknown(std::string_view what, std::string_view word,
                                std::span<const std::string> known);

}  // namespace nestflow::driver
