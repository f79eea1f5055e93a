#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <map>

#include "nestflow/report/diagnostic.hpp"
#include "nestflow/report/warnings.hpp"
#include "report/escape.hpp"
#include "report/fingerprints.hpp"
#include "support/unicode.hpp"

namespace nestflow::report {
namespace {

std::string percent_encoded(std::string_view path) {
  constexpr std::string_view kept = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789/-._~";
  std::string uri;
  for (const char c : path) {
    if (kept.find(c) != std::string_view::npos) {
      uri += c;
    } else {
      uri += fmt::format("%{:02X}", static_cast<unsigned char>(c));
    }
  }
  return uri;
}

// In SARIF a single brace begins a placeholder.
std::string with_doubled_braces(std::string_view text) {
  std::string doubled;
  for (const char c : text) doubled.append(c == '{' || c == '}' ? 2 : 1, c);
  return doubled;
}

// The columns of what a place stands at: the variable, or else the rest of the line's code.
std::size_t region_columns(std::string_view rest, std::string_view name) {
  // Generated code has lines of megabytes, with many warnings each.
  constexpr std::size_t widest = 200;
  const std::string_view variable = name.substr(0, name.find('.'));
  const auto continues = [&](std::size_t at) {
    return at < rest.size() && (std::isalnum(static_cast<unsigned char>(rest[at])) != 0 || rest[at] == '_');
  };
  for (const std::string_view word : {name, variable}) {
    if (!word.empty() && rest.starts_with(word) && !continues(word.size())) return code_points(word);
  }
  return std::max<std::size_t>(code_points(without_comment(rest.substr(0, code_point_offset(rest, widest)))),
                               1);
}

class SarifWriter {
 public:
  SarifWriter(Output& out, std::span<const check::Rule> rules, const std::filesystem::path& root)
      : out_(out), rules_(rules), root_(root) {}

  void write(const check::Result& checked) {
    out_ << R"({"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [{)"
         << "\n"
            R"( "tool": {"driver": {"name": "nestflow", "version": ")" NESTFLOW_VERSION R"(", "rules": )";
    list(rules_, "\n  ", [&](const check::Rule& rule) {
      out_ << R"({"id": )" << JsonString{rule.name} << ", ";
      message(rule.summary, "shortDescription");
      out_ << ", ";
      message(rule.summary + '.', "fullDescription");
      out_ << ", ";
      message(rule.help.empty() ? rule.summary : rule.help, "help");
      out_ << '}';
    });
    out_ << "}},\n"
            R"( "originalUriBaseIds": {"SRCROOT": {"uri": "file://)"
         << percent_encoded((root_ / "").string()) << "\"}},\n"
         << R"( "columnKind": "unicodeCodePoints", "invocations": [{"executionSuccessful": )"
         << (checked.unchecked.empty() ? "true" : "false") << R"(, "toolExecutionNotifications": )";
    std::vector<std::pair<const char*, std::string>> notifications;
    notifications.reserve(checked.unchecked.size() + 1);
    for (const std::string& file : checked.unchecked)
      notifications.emplace_back("error", "could not check " + file);
    if (const std::string excess = sarif_excess(checked); !excess.empty())
      notifications.emplace_back("warning", excess);
    list(notifications, "\n  ", [&](const auto& notification) {
      out_ << R"({"level": ")" << notification.first << "\", ";
      message(notification.second);
      out_ << '}';
    });
    out_ << "}],\n"
            R"( "results": )";
    list(checked.warnings, "\n  ", [&](const check::Warning& warning) { result(warning); });
    out_ << "}]}\n";
  }

 private:
  void list(const auto& items, std::string_view before_each, const auto& write_item) {
    out_ << '[';
    for (const auto& item : items) {
      out_ << (&item == items.data() ? "" : ",") << before_each;
      write_item(item);
    }
    out_ << ']';
  }

  void message(std::string_view text, std::string_view key = "message") {
    out_ << '"' << key << R"(": {"text": )" << JsonString{with_doubled_braces(text)} << '}';
  }

  const std::string& artifact(const std::string& file) {
    std::string& known = artifacts_[file];
    if (!known.empty()) return known;
    std::error_code ignored;
    const auto absolute = std::filesystem::weakly_canonical(std::filesystem::absolute(file), ignored);
    const auto relative = absolute.lexically_relative(root_);
    if (relative.empty() || *relative.begin() == "..") {
      return known = R"({"uri": "file://)" + percent_encoded(absolute.string()) + "\"}";
    }
    return known = R"({"uri": ")" + percent_encoded(relative.string()) + R"(", "uriBaseId": "SRCROOT"})";
  }

  void location(const Location& place, std::string_view name, std::string_view text, std::size_t id = 0) {
    const auto [line, column] = place.position;
    const SourceLines& lines = lines_.try_emplace(place.file.get(), place.file->text).first->second;
    out_ << '{';
    if (id != 0) out_ << R"("id": )" << id << ", ";
    out_ << R"("physicalLocation": {"artifactLocation": )" << artifact(place.file->name)
         << R"(, "region": {"startLine": )" << line << R"(, "startColumn": )" << column << R"(, "endLine": )"
         << line << R"(, "endColumn": )" << column + region_columns(lines.from(place.position), name) << "}}";
    if (!text.empty()) {
      out_ << ", ";
      message(text);
    }
    out_ << '}';
  }

  // GitHub shows a related location only where the message links to it, but shows every step of a flow.
  void code_flow(const check::Warning& warning, bool notes_follow) {
    std::vector<check::Warning::Note> steps = warning.notes;
    steps.insert(notes_follow ? steps.begin() : steps.end(), {warning.where, warning.message});
    out_ << R"(, "codeFlows": [{"threadFlows": [{"locations": )";
    list(steps, "", [&](const check::Warning::Note& step) {
      out_ << R"({"location": )";
      location(step.where, warning.name, step.message);
      out_ << '}';
    });
    out_ << "}]}]";
  }

  void fingerprints(const Location& place) {
    if (hashed_ != place.file) line_hashes_ = line_fingerprints(place.file->text);
    hashed_ = place.file;
    const auto [line, column] = place.position;
    if (line - 1 >= line_hashes_.size()) return;
    // The second tells the warnings of one line apart, however it is indented.
    const std::size_t indent = lines_.at(place.file.get()).line(line).find_first_not_of(" \t");
    out_ << R"(, "partialFingerprints": {"primaryLocationLineHash": ")" << line_hashes_[line - 1]
         << R"(", "primaryLocationStartColumnFingerprint": ")"
         << column - 1 - std::min<std::size_t>(indent, column - 1) << "\"}";
  }

  void result(const check::Warning& warning) {
    const auto rule = std::ranges::find(rules_, warning.rule, &check::Rule::name);
    out_ << R"({"ruleId": )" << JsonString{warning.rule};
    if (rule != rules_.end()) out_ << R"(, "ruleIndex": )" << rule - rules_.begin();
    out_ << R"(, "level": "warning", )";
    message(warning.message);
    out_ << R"(, "locations": [)";
    location(warning.where, warning.name, "");
    out_ << R"(], "relatedLocations": )";
    std::size_t id = 0;
    list(warning.notes, "",
         [&](const check::Warning::Note& note) { location(note.where, warning.name, note.message, ++id); });
    if (!warning.notes.empty()) code_flow(warning, rule != rules_.end() && rule->notes_follow);
    fingerprints(warning.where);
    out_ << '}';
  }

  Output& out_;
  std::span<const check::Rule> rules_;
  const std::filesystem::path& root_;
  std::map<std::string, std::string> artifacts_;
  std::map<const SourceFile*, SourceLines> lines_;
  std::shared_ptr<const SourceFile> hashed_;
  std::vector<std::string> line_hashes_;
};

}  // namespace

std::string sarif_excess(const check::Result& result) {
  if (result.warnings.size() <= 25'000) return "";
  return "there are " + std::to_string(result.warnings.size()) +
         " results, and GitHub refuses more than 25,000; choose fewer with --rules, --exclude or --baseline";
}

void write_sarif(Output& out, const check::Result& result, std::span<const check::Rule> rules,
                 const std::filesystem::path& root) {
  SarifWriter(out, rules, root).write(result);
}

}  // namespace nestflow::report
