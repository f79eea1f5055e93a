// The wording of syntax errors at the scanner's current token, with hints for common slips.
#pragma once

#include <string>

#include "nest/scanner.hpp"
#include "nestflow/nest/reader.hpp"

namespace nestflow::nest {

// `what` should stand here; `wanted` is the likeliest such token, or `Type::unknown`.
Diagnostic unexpected(const Scanner& scanner, const std::string& what, Type wanted);

// An `end`, `else`, `until` or arm that belongs to nothing.
Diagnostic unopened(const Scanner& scanner);

}  // namespace nestflow::nest
