// Runs the program as a user does.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "support/sanitized.hpp"

namespace nestflow::test {

struct Result {
  /// 128 plus the signal, if one ended it.
  int status = 0;
  std::string out;
  std::string err;
};

/// Runs a script with sh, in `scratch()`. There `nestflow` is the program under test, `$ROOT` the
/// repository and `$SHARED` the folder of reference material.
Result shell(const std::string& script, std::string_view input = "");
/// `nestflow` with these arguments, as sh reads them.
inline Result run(const std::string& arguments, std::string_view input = "") {
  return shell("nestflow " + arguments, input);
}

/// For `doctest::skip`.
inline bool lacks_tool(const std::string& name) { return shell("command -v " + name).status != 0; }

/// A folder of this test run's own, removed at its end.
const std::filesystem::path& scratch();
/// Relative paths are in `scratch()`.
void put_file(const std::filesystem::path& path, std::string_view text);
std::string file_text(const std::filesystem::path& path);

inline std::string repeated(std::string_view text, std::size_t times) {
  std::string result;
  while (times-- > 0) result += text;
  return result;
}

inline bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

}  // namespace nestflow::test
