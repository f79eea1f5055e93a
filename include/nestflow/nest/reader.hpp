// The Nest front end: text in, trees and effects out.
//
// What a reader of its `Program` may rely on:
// - Procedures stand in source order. `main` is last, and is listed if the file has top-level statements or
//   no other procedure. Its top-level statements are the parts of its root.
// - Statement 0, the root, is hidden (its kind is empty, its action 0), and `return` leaves it. The
//   `begin … end` of a `proc` or `process` is statement 1. Parameters are the first variables.
// - Every written statement begins with an action of its own, whose `Effect::start` is its position. For
//   `while` that action is the test, and for `for` it is `v := a`. No other action has a `start`.
// - The tests of `if`, `while`, `until` and `for` have `Role::condition`, and that of `case` has
//   `Role::selection` and its cases. `else` and `otherwise` are the last part of an exhaustive choice.
// - The test of a `for` is the terms [v, b…, <= or >=] and its step [v, c…, + or -]. The terms that were not
//   written (v, the operator, a default step of 1) are hidden. The step's `same_definition` is the start.
// - `read` has a `target` and no `value`. `write`, `return e` and a call statement have a `value`.
// - A store's terms are [index…, cell][value…], and its `value` is the stored expression.
// - `send` and `receive` have their roles and a `channel`. A channel's name is an `Op::channel` term wherever
//   in the file it is declared.
// - In a process, a `shared` variable is an `Op::shared` term. What assigns it has such a term as its
// `place`,
//   and no `target`.
// - An operator's term stands at its sign, and a cell's or call's at its name. `true` and `false` are the
//   integers 1 and 0. `-5` is `negate` of 5; 9223372036854775808 may follow only a unary minus, and wraps.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "nestflow/analyses/program.hpp"
#include "nestflow/basics.hpp"

namespace nestflow::nest {

/// The most statements and brackets that may enclose one another.
inline constexpr std::uint32_t max_depth = 100'000;
/// The largest file, in bytes.
inline constexpr std::size_t max_bytes = std::size_t{1} << 30;

/// One fault in a file. Its strings are UTF-8 and hold no control codes.
struct Diagnostic {
  /// Line 0 for a fault of the whole file.
  Position position{};
  std::string message{};
  /// How to mend it, or empty.
  std::string hint{};
  /// Says what stands at `note_position`, such as the `begin` that lacks its `end`; or empty.
  std::string note{};
  Position note_position{};
};

/// A file is not valid Nest. `what()` gives the first fault as "file:line:column: message".
class ReadError : public Error {
 public:
  ReadError(std::string file, std::string text, std::vector<Diagnostic> diagnostics);

  const std::string& file() const { return details_->file; }
  /// The text that the positions refer to, as in `Program::text`.
  const std::string& text() const { return details_->text; }
  /// At least one and at most 20, in source order.
  std::span<const Diagnostic> diagnostics() const { return details_->diagnostics; }

 private:
  struct Details {
    std::string file;
    std::string text;
    std::vector<Diagnostic> diagnostics;
  };
  std::shared_ptr<const Details> details_;
};

/// Reads the contents of a file, in UTF-8, UTF-16 or Windows-1252 and with any line endings; `file` is only
/// its name in reports. The effects are sealed. Throws `ReadError`. O(bytes), and safe on several threads.
Program read(std::string_view bytes, std::string file);

}  // namespace nestflow::nest
