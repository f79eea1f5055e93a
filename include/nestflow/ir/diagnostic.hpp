// Places in source files, and what is said about them.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "nestflow/ir/term.hpp"

namespace nestflow {

struct SourceFile {
  std::string name;
  /// In UTF-8, with every line ending as "\n". May be empty.
  std::string text{};
};

struct Location {
  std::shared_ptr<const SourceFile> file;
  /// Line 0 stands for the whole file.
  Position position{};
};

/// The whole of a file whose text is not at hand.
inline Location whole_file(std::string name) {
  return {std::make_shared<const SourceFile>(SourceFile{std::move(name)})};
}

enum class Severity : std::uint8_t { error, warning, note };

struct Diagnostic {
  Severity severity = Severity::error;
  Location where;
  std::string message;
  /// How to mend it, or empty.
  std::string hint{};
};

/// Input that cannot be read or solved. `what()` is the first message.
class InputError : public Error {
 public:
  /// There must be at least one.
  explicit InputError(std::vector<Diagnostic> found)
      : Error(found.front().message), diagnostics(std::move(found)) {}
  InputError(Location where, const std::string& message)
      : Error(message), diagnostics{{Severity::error, std::move(where), message}} {}

  std::vector<Diagnostic> diagnostics;
};

}  // namespace nestflow
