// How a command ends.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "nestflow/analyses/program.hpp"
#include "nestflow/basics.hpp"

namespace nestflow::cli {

enum class Exit : unsigned char {
  done = 0,
  found = 1,   ///< a warning, a wrong answer or a run-time error
  failed = 2,  ///< bad input or usage, or no room for the work
};

/// Ends the command with `Exit::failed`. Any other `Error` does too, as `nestflow: error: what()`.
class Failure : public Error {
 public:
  /// `diagnostics` goes to standard error as it is, so it comes from `report::write_diagnostic`.
  explicit Failure(const std::string& diagnostics) : Error(diagnostics) {}
  /// An error at a place in a program, with its line and a caret.
  Failure(const Program& program, Position position, std::string_view message);
};

/// Thrown when nobody reads the output any more. It is no `Error`: there is nothing to tell.
struct ClosedPipe : std::exception {};

/// "; did you mean 'x'?" for the nearest of `known`, or nothing if none is near.
std::string suggestion(std::string_view word, std::span<const std::string> known);

/// "; choose from a, b", or nothing if there are none or too many.
std::string choices_hint(std::span<const std::string> known);

/// Throws "unknown `what` 'word'", with a suggestion or else the choices.
[[noreturn]] void throw_unknown(std::string_view what, std::string_view word,
                                std::span<const std::string> known);

}  // namespace nestflow::cli
