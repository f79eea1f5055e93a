// What the program asks of the C module. None of Clang shows here.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "nestflow/ir/program.hpp"

namespace nestflow::c {

/// One C file, and how it is compiled.
struct Compilation {
  /// Absolute, or relative to the current folder. Reports use this name.
  std::string file;
  /// The user's own flags, which follow those of `command`.
  std::vector<std::string> flags{};
  /// Only for an entry of a compilation database: its command line, where that runs, and the path by which it
  /// reaches the file. If that is a link, `#include "..."` looks beside the link.
  std::vector<std::string> command{};
  std::string directory{};
  std::string input{};
  /// Patterns for the compilers that may be run, to ask for their target and headers.
  std::vector<std::string> query_drivers{};
  /// Is told where the file is not read quite as its compiler reads it.
  std::function<void(const std::string&)> note = [](const std::string& /*ignored*/) {};
  /// If set, it is told each path that is looked at, whether or not anything is there.
  std::function<void(const std::string&)> looked_at{};
  /// If given, it stands for what is in the file.
  std::optional<std::string> bytes{};
  /// Turns a file's bytes into the text that reports show.
  std::string (*decode)(std::string_view bytes) = [](std::string_view same) { return std::string(same); };
};

/// The file does not compile.
class CompileError : public Error {
 public:
  struct Diagnostic {
    /// With no file for a fault of the flags.
    Location place;
    bool is_note = false;
    std::string message;
  };

  explicit CompileError(std::vector<Diagnostic> found)
      : Error(found.empty() ? "Clang failed" : found.front().message), diagnostics(std::move(found)) {}

  std::vector<Diagnostic> diagnostics;
};

/// The flags ask for another language.
class NotC : public Error {
 public:
  using Error::Error;
};

/// Several threads may use it at once.
class FrontEnd {
 public:
  virtual ~FrontEnd() = default;

  /// The entries of a `compile_commands.json`, in any language. Throws `Error`.
  virtual std::vector<Compilation> database(const std::string& path) const = 0;
  /// The functions that are defined outside the system's headers. They must be given to `link` before they
  /// are analysed. Throws `CompileError` or `NotC`.
  virtual Program read(const Compilation& compilation) const = 0;
};

}  // namespace nestflow::c

/// The module's one entry point. Null unless `version` is its own.
extern "C" [[gnu::visibility("default")]] const nestflow::c::FrontEnd* nestflow_c_front_end(
    const char* version);
