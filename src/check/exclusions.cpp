#include "check/exclusions.hpp"

#include <algorithm>

#include "support/glob.hpp"

namespace nestflow::check {
namespace {

std::filesystem::path real_path(const std::filesystem::path& path) {
  std::error_code failed;
  const std::filesystem::path whole = absolute(path.empty() ? "." : path);
  const std::filesystem::path real = weakly_canonical(whole, failed);
  return failed ? whole : real;
}

// Whether it matches at any depth. A leading `*/` does, as in the patterns of lcov and find.
bool floats(std::string_view pattern) {
  if (pattern.ends_with('/')) pattern.remove_suffix(1);
  return pattern.starts_with("*/") || pattern.starts_with("**/") ||
         (pattern.find('/') == std::string_view::npos && !pattern.empty() && pattern != "." &&
          pattern != "..");
}

}  // namespace

std::string anchored_at(const std::filesystem::path& folder, const std::string& pattern) {
  if (floats(pattern)) return pattern;
  std::string literal;
  for (const char c : real_path(folder).string()) {
    if (std::string_view("*?[\\").find(c) != std::string_view::npos) literal += '\\';
    literal += c;
  }
  return std::filesystem::path(literal + '/' + pattern).lexically_normal();
}

Exclusions::Exclusions(std::span<const std::string> patterns, const std::filesystem::path& root)
    : root_(real_path(root)) {
  for (const std::string& pattern : patterns) {
    if (pattern.empty()) continue;
    if (floats(pattern)) {
      floating_.push_back("**" / std::filesystem::path(pattern.substr(pattern.starts_with("*/") ? 2 : 0)) /
                          "**");
    } else if (pattern.starts_with('/')) {
      absolute_.push_back(std::filesystem::path(pattern) / "**");
    } else {
      absolute_.push_back(std::filesystem::path(anchored_at(".", pattern)) / "**");
      absolute_.push_back(std::filesystem::path(anchored_at(root_, pattern)) / "**");
    }
  }
}

bool Exclusions::contains(const std::string& file) {
  if (absolute_.empty() && floating_.empty()) return false;
  const auto [entry, is_new] = known_.try_emplace(file, false);
  if (!is_new) return entry->second;
  for (const auto& path : {std::filesystem::absolute(file).lexically_normal(), real_path(file)}) {
    // The folders above the root are no part of the project: a checkout may lie in one named `vendor`.
    const std::filesystem::path inside = path.lexically_proximate(root_);
    entry->second |=
        std::ranges::any_of(absolute_, [&](const auto& glob) { return glob_matches(glob, path); }) ||
        std::ranges::any_of(floating_, [&](const auto& glob) { return glob_matches(glob, inside); });
  }
  return entry->second;
}

}  // namespace nestflow::check
