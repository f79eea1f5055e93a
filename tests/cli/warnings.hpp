// The warnings of `check`, in a form that compares well.
#pragma once

#include <doctest/doctest.h>

#include <algorithm>
#include <iterator>
#include <nlohmann/json.hpp>
#include <set>
#include <sstream>

#include "shell.hpp"

namespace nestflow::test {

/// Each is "LINE RULE NAME".
using Marks = std::multiset<std::string>;

inline nlohmann::json warnings(const std::string& arguments) {
  const Result result = run("check --format json " + arguments);
  REQUIRE_MESSAGE(result.err.empty(), result.err);
  nlohmann::json found = nlohmann::json::parse(result.out).at("warnings");
  CHECK(result.status == (found.empty() ? 0 : 1));
  return found;
}

inline std::string mark_of(const nlohmann::json& warning) {
  const std::string name = warning.at("name");
  return warning.at("line").dump() + ' ' + warning.at("rule").get<std::string>() +
         (name.empty() ? "" : ' ' + name);
}

inline Marks marks_of(const nlohmann::json& found) {
  Marks marks;
  for (const auto& warning : found) marks.insert(mark_of(warning));
  return marks;
}

/// `// want: RULE NAME` marks a warning, and `// meant: RULE NAME` one that only `--all` gives.
inline Marks wanted_marks(const std::string& text, bool all) {
  Marks marks;
  std::istringstream lines(text);
  int number = 1;
  for (std::string line; std::getline(lines, line); ++number) {
    for (const std::string tag : {"// want: ", "// meant: "}) {
      if (tag == "// meant: " && !all) continue;
      for (std::size_t at = line.find(tag); at != std::string::npos; at = line.find(tag, at)) {
        at += tag.size();
        marks.insert(std::to_string(number) + ' ' + line.substr(at, line.find(" //", at) - at));
      }
    }
  }
  return marks;
}

/// Empty if they agree.
template <class Set>
std::string difference(const Set& wanted, const Set& found) {
  std::ostringstream text;
  std::ranges::set_difference(wanted, found, std::ostream_iterator<std::string>(text, " (missing)\n"));
  std::ranges::set_difference(found, wanted, std::ostream_iterator<std::string>(text, " (surplus)\n"));
  return text.str();
}

inline void check_marks(const std::string& file) {
  INFO(file);
  CHECK(difference(wanted_marks(file_text(file), true), marks_of(warnings("--all '" + file + "'"))) == "");
  CHECK(difference(wanted_marks(file_text(file), false), marks_of(warnings("'" + file + "'"))) == "");
}

}  // namespace nestflow::test
