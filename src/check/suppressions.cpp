#include "check/suppressions.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace nestflow::check {
namespace {

using RuleNames = std::span<const std::string_view>;
using RuleSet = std::set<std::string_view>;

std::string_view after_any(std::string_view text, std::string_view characters) {
  return text.substr(std::min(text.find_first_not_of(characters), text.size()));
}

// Where the line's first comment opens, outside C's strings and character constants.
std::size_t comment_start(std::string_view line) {
  char quote = 0;
  for (std::size_t k = 0; k < line.size(); ++k) {
    const std::string_view rest = line.substr(k);
    if (quote != 0) {
      if (rest[0] == '\\') ++k;
      if (rest[0] == quote) quote = 0;
    } else if (rest[0] == '"' || rest[0] == '\'') {
      quote = rest[0];
    } else if (rest[0] == '#' || rest.starts_with("//") || rest.starts_with("/*")) {
      return k;
    }
  }
  return line.size();
}

// A word that is no rule silences nothing, so that a misspelt name does not hide the other rules.
RuleSet named_rules(std::string_view text, RuleNames known) {
  RuleSet rules;
  for (bool first = true;; first = false) {
    text = after_any(text, " \t,(");
    const std::string_view word =
        text.substr(0, text.size() - after_any(text, "abcdefghijklmnopqrstuvwxyz0123456789-_").size());
    if (word.empty() || word[0] == '-' || (word[0] >= '0' && word[0] <= '9'))
      return first ? RuleSet(known.begin(), known.end()) : rules;
    if (std::ranges::find(known, word) == known.end()) return rules;
    rules.insert(word);
    text.remove_prefix(word.size());
  }
}

std::map<std::uint32_t, RuleSet> silenced_lines(std::string_view text, RuleNames known) {
  constexpr std::string_view marker = "nestflow: ignore";
  std::map<std::uint32_t, RuleSet> lines;
  if (text.find(marker) == std::string_view::npos) return lines;
  for (std::uint32_t number = 1; !text.empty(); ++number) {
    const std::size_t end = std::min(text.find('\n'), text.size() - 1) + 1;
    const std::string_view line = after_any(text.substr(0, end), " \t");
    text.remove_prefix(end);
    const std::size_t comment = comment_start(line);
    const std::size_t found = line.find(marker, comment);
    if (found == std::string_view::npos) continue;
    const std::size_t closed = line.rfind("*/");
    const bool alone = comment == 0 && (closed == std::string_view::npos ||
                                        after_any(line.substr(closed + 2), " \t\n").empty());
    lines[alone ? number + 1 : number].merge(named_rules(line.substr(found + marker.size()), known));
  }
  return lines;
}

}  // namespace

void drop_suppressed(std::vector<Warning>& warnings, RuleNames rules) {
  std::shared_ptr<const SourceFile> file;
  std::map<std::uint32_t, RuleSet> lines;
  std::erase_if(warnings, [&](const Warning& warning) {
    if (file == nullptr || file->name != warning.where.file->name) {
      file = warning.where.file;
      lines = silenced_lines(file->text, rules);
    }
    const auto line = lines.find(warning.where.position.line);
    return line != lines.end() && line->second.contains(warning.rule);
  });
}

}  // namespace nestflow::check
