#include "nestflow/check/settings.hpp"

#include <set>

#include "check/exclusions.hpp"
#include "check/text_lines.hpp"
#include "driver/suggest.hpp"

namespace nestflow::check {
namespace {

std::vector<std::string> names_of_rules(std::span<const Rule> rules) {
  std::vector<std::string> names;
  names.reserve(rules.size());
  for (const Rule& rule : rules) names.push_back(rule.name);
  return names;
}

class SettingsReader {
 public:
  SettingsReader(const std::string& file, std::span<const Rule> known)
      : source_(read_edited_file(file)), folder_(std::filesystem::path(file).parent_path()), rules_(known) {}

  Settings read() {
    for (const std::string_view line : split_at(source_->text, '\n')) {
      line_ = line;
      ++number_;
      const std::string_view text = without_outer_blanks(without_comment(line));
      if (text.empty()) continue;
      const std::size_t equals = text.find('=');
      if (equals == std::string_view::npos) refuse(text, "expected 'key = value'");
      set(without_outer_blanks(text.substr(0, equals)), without_outer_blanks(text.substr(equals + 1)));
    }
    return std::move(settings_);
  }

 private:
  // `part` lies in the current line.
  [[noreturn]] void refuse(std::string_view part, const std::string& message) const {
    const auto begins_character = [](char c) { return (c & 0xC0) != 0x80; };
    const std::string_view before = line_.substr(0, static_cast<std::size_t>(part.data() - line_.data()));
    const auto column = std::ranges::count_if(before, begins_character) + 1;
    throw InputError({source_, {number_, static_cast<std::uint32_t>(column)}}, message);
  }

  void expect_one_of(std::string_view what, std::string_view word,
                     const std::vector<std::string>& known) const {
    if (std::ranges::find(known, word) != known.end()) return;
    try {
      driver::throw_unknown(what, word, known);
    } catch (const Error& unknown) {
      refuse(word, unknown.what());
    }
  }

  // A comment begins the line, or follows a blank outside quotes.
  static std::string_view without_comment(std::string_view line) {
    bool quoted = false;
    for (std::size_t k = 0; k < line.size(); ++k) {
      quoted ^= line[k] == '"';
      if (line[k] == '#' && !quoted && (k == 0 || line[k - 1] == ' ' || line[k - 1] == '\t'))
        return line.substr(0, k);
    }
    return line;
  }

  static std::string_view unquoted(std::string_view value) {
    const bool quoted = value.starts_with('"') && value.find('"', 1) == value.size() - 1;
    return quoted ? value.substr(1, value.size() - 2) : value;
  }

  // What another format would take for a list is refused: as a pattern it would match nothing.
  std::string path_in(std::string_view value) const {
    if (unquoted(value) != value) return std::string(unquoted(value));
    if (const std::size_t odd = value.find_first_of(",;'\" \t"); odd != std::string_view::npos) {
      refuse(value.substr(odd), "a line takes one path, in double quotes if it has a blank or one of , ; '");
    }
    return std::string(value);
  }

  void set(std::string_view key, std::string_view written) {
    const std::string_view value = unquoted(written);
    expect_one_of("key", key, {"format", "rules", "exclude", "baseline", "all"});
    if (value.empty()) refuse(value, "'" + std::string(key) + "' lacks a value");
    if (key != "exclude" && !seen_.insert(key).second) refuse(key, "'" + std::string(key) + "' is set twice");
    if (key == "format") {
      if (value != "1") refuse(value, "expected 1; other formats of this file need a later nestflow");
    } else if (key == "rules") {
      std::vector<std::string> names;
      for (const std::string_view listed : split_at(value, ',')) {
        expect_one_of("rule", without_outer_blanks(listed), names_of_rules(rules_));
        names.emplace_back(without_outer_blanks(listed));
      }
      settings_.rules = rules_named(names, rules_);
    } else if (key == "exclude") {
      settings_.exclude.push_back(anchored_at(folder_, path_in(written)));
    } else if (key == "baseline") {
      settings_.baseline = folder_ / path_in(written);
    } else {
      expect_one_of("value", value, {"true", "false"});
      settings_.all = value == "true";
    }
  }

  std::shared_ptr<const SourceFile> source_;
  std::filesystem::path folder_;
  std::span<const Rule> rules_;
  std::set<std::string_view> seen_;
  std::string_view line_;
  std::uint32_t number_ = 0;
  Settings settings_;
};

}  // namespace

std::filesystem::path project_root() {
  std::error_code ignored;
  for (auto folder = std::filesystem::current_path(); folder.has_relative_path();
       folder = folder.parent_path()) {
    if (exists(folder / settings_file_name, ignored) || exists(folder / ".git", ignored)) return folder;
  }
  return std::filesystem::current_path();
}

std::vector<Rule> rules_named(std::span<const std::string> names, std::span<const Rule> known) {
  for (const std::string& name : names) {
    if (std::ranges::count(known, name, &Rule::name) == 0)
      driver::throw_unknown("rule", name, names_of_rules(known));
  }
  std::vector<Rule> rules;
  for (const Rule& rule : known) {
    if (std::ranges::count(names, rule.name) > 0) rules.push_back(rule);
  }
  return rules;
}

void Settings::apply_to(Options& options) const {
  if (!rules.empty()) options.rules = rules;
  options.exclude.insert(options.exclude.end(), exclude.begin(), exclude.end());
  if (!baseline.empty()) options.baseline = Baseline::read(baseline);
  options.all = options.all || all;
}

Settings read_settings(const std::string& file, std::span<const Rule> known) {
  return SettingsReader(file, known).read();
}

}  // namespace nestflow::check
