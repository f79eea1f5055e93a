// Patterns for paths.
#pragma once

#include <fnmatch.h>

#include <filesystem>
#include <string>
#include <vector>

namespace nestflow {

/// Whether all of `path` matches. `*`, `?` and `[...]` stay within one name, as in the shell, and a name
/// that is `**` stands for any number of names.
inline bool glob_matches(const std::filesystem::path& pattern, const std::filesystem::path& path) {
  const std::vector<std::string> names(path.begin(), path.end());
  // Whether the pattern so far matches the first k names.
  std::vector<bool> matched(names.size() + 1);
  matched[0] = true;
  for (const std::filesystem::path& part : pattern) {
    if (part == "**") {
      for (std::size_t k = 1; k <= names.size(); ++k) matched[k] = matched[k] || matched[k - 1];
    } else if (!part.empty()) {
      for (std::size_t k = names.size(); k > 0; --k) {
        matched[k] = matched[k - 1] && fnmatch(part.c_str(), names[k - 1].c_str(), 0) == 0;
      }
      matched[0] = false;
    }
  }
  return matched.back();
}

}  // namespace nestflow
