// The files whose warnings the user does not want.
#pragma once

#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <vector>

namespace nestflow::check {

/// As in `.gitignore`, a pattern without a slash matches a name at any depth, and a folder stands for all
/// that is in it. Any other starts from the current folder or from `root`, unless it is absolute.
class Exclusions {
 public:
  Exclusions(std::span<const std::string> patterns, const std::filesystem::path& root);

  bool contains(const std::string& file);

 private:
  std::filesystem::path root_;
  std::vector<std::filesystem::path> absolute_, floating_;
  std::map<std::string, bool> known_;
};

/// The pattern as it is meant in `folder`, wherever it is used. There a leading slash stands for `folder`.
std::string anchored_at(const std::filesystem::path& folder, const std::string& pattern);

}  // namespace nestflow::check
