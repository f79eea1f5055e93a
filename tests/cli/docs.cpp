// Runs the ```console blocks of the manual. In one, "$ " begins a command and the lines up to the next are
// its output, where a line "..." stands for any lines.
#include <doctest/doctest.h>

#include <algorithm>
#include <span>
#include <sstream>
#include <vector>

#include "shell.hpp"

namespace nestflow::test {
namespace {

std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

bool matches(std::span<const std::string> want, std::span<const std::string> got) {
  for (; !want.empty() && !got.empty() && want[0] == got[0]; got = got.subspan(1)) want = want.subspan(1);
  if (want.empty() || want[0] != "...") return want.empty() && got.empty();
  for (std::size_t skipped = 0; skipped <= got.size(); ++skipped) {
    if (matches(want.subspan(1), got.subspan(skipped))) return true;
  }
  return false;
}

TEST_CASE("the examples in the manual print what it says" * doctest::skip(!NESTFLOW_HAS_C)) {
  // It looks like the repository's root, and an example may write files in it.
  REQUIRE(
      shell(
          R"(mkdir root && cd root && ln -s "$BUILD" build && for f in "$ROOT"/*; do [ -e "${f##*/}" ] || ln -s "$f"; done)")
          .status == 0);
  int examples = 0;
  for (const std::string& page : lines_of(shell(R"(find "$ROOT/docs" "$ROOT/README.md" -name '*.md')").out)) {
    const std::vector<std::string> lines = lines_of(file_text(page));
    bool inside = false;
    for (std::size_t k = 0; k < lines.size(); ++k) {
      if (lines[k].starts_with("```")) inside = lines[k] == "```console";
      if (!inside || !lines[k].starts_with("$ ")) continue;
      std::string command = lines[k].substr(2);
      while (command.ends_with('\\') && k + 1 < lines.size()) command += '\n' + lines[++k];
      std::size_t end = k + 1;
      while (end < lines.size() && !lines[end].starts_with("$ ") && !lines[end].starts_with("```")) ++end;
      const std::string got = shell("cd root; exec 2>&1\n" + command).out;
      INFO(page, ":", k + 1, ": ", command, "\n", got);
      CHECK(matches(std::span(lines).subspan(k + 1, end - k - 1), lines_of(got)));
      ++examples;
    }
  }
  CHECK(examples >= 5);
}

// Indentation aside.
std::string code_of(std::span<const std::string> lines) {
  std::string code = "\n";
  for (const std::string& line : lines)
    code += line.substr(std::min(line.find_first_not_of(' '), line.size())) + '\n';
  return code;
}

TEST_CASE("the code in the guide to embedding is that of the examples, which other tests run") {
  const std::string examples = code_of(lines_of(shell(R"(cat "$ROOT"/examples/*/*pp)").out));
  const std::vector<std::string> lines = lines_of(file_text(NESTFLOW_ROOT "/docs/embedding.md"));
  int blocks = 0;
  for (auto at = lines.begin(); (at = std::find(at, lines.end(), "```cpp")) != lines.end(); ++blocks) {
    const auto first = at + 1;
    at = std::find(first, lines.end(), "```");
    const std::string code = code_of({first, at});
    CHECK_MESSAGE(examples.find(code) != std::string::npos, code);
  }
  CHECK(blocks >= 10);
}

}  // namespace
}  // namespace nestflow::test
