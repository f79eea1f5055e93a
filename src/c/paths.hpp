// The names of files that the user did not name.
#pragma once

#include <filesystem>
#include <string>

namespace nestflow::c {

/// One name for each file: without links, and relative if it lies under the current folder.
inline std::string shown_path(const std::filesystem::path& path) {
  std::error_code failed;
  const std::filesystem::path real =
      std::filesystem::weakly_canonical(std::filesystem::absolute(path), failed);
  if (failed) return path.string();
  const std::filesystem::path relative = real.lexically_relative(std::filesystem::current_path());
  return relative.empty() || *relative.begin() == ".." ? real.string() : relative.string();
}

}  // namespace nestflow::c
