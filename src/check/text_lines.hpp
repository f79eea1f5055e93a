// The lines of the files that warnings stand in, and of the files that configure `check`.
#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "nestflow/ir/diagnostic.hpp"

namespace nestflow::check {

inline constexpr std::string_view blank_characters = " \t\f\v";

inline std::string_view without_outer_blanks(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(blank_characters), text.size()));
  return text.substr(0, text.find_last_not_of(blank_characters) + 1);
}

inline std::vector<std::string_view> split_at(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find(separator, start), text.size());
    parts.push_back(text.substr(start, end - start));
    start = end + 1;
  }
  return parts;
}

/// Splits each file once. The files must outlive it.
class TextLines {
 public:
  const std::vector<std::string_view>& of(const SourceFile& file) {
    const auto [entry, is_new] = lines_.try_emplace(&file);
    if (is_new) entry->second = split_at(file.text, '\n');
    return entry->second;
  }
  /// Empty if there is no such line.
  std::string_view at(const Location& where) {
    const auto& lines = of(*where.file);
    return where.position.line - 1 < lines.size() ? lines[where.position.line - 1] : std::string_view();
  }

 private:
  std::map<const SourceFile*, std::vector<std::string_view>> lines_;
};

/// A text file however it was saved, as UTF-8. Throws `InputError`.
std::shared_ptr<const SourceFile> read_text_file(const std::string& file);
/// The same, with a space for each no-break space, which comes with text that is pasted from a page.
std::shared_ptr<const SourceFile> read_edited_file(const std::string& file);

}  // namespace nestflow::check
