// Where commands write. A failed write throws `Error`, or `ClosedPipe`.
#pragma once

#include <cstddef>
#include <exception>
#include <functional>
#include <string>

#include "nestflow/report/output.hpp"

namespace nestflow::cli {

/// Thrown when nobody reads the output any more. It is no `Error`: there is nothing to tell.
struct ClosedPipe : std::exception {};

/// Both are flushed when the command returns, and are for one thread at a time.
report::Output& standard_output();
report::Output& standard_error();

/// The width of the terminal on standard output, or 0 if it is none.
std::size_t terminal_columns();

using Writer = std::function<void(report::Output&)>;

/// `name` is for the message of a failure.
void write_descriptor(int descriptor, const std::string& name, const Writer& write);
/// With the cause that `errno` gives.
[[noreturn]] void throw_cannot_write(const std::string& what);

/// Calls `write`, and puts what it wrote in place of the file at `path` once it has returned. If it throws
/// or the program is stopped, the file stays as it was. An empty path and `-` mean standard output.
void write_file(const std::string& path, const Writer& write);

}  // namespace nestflow::cli
