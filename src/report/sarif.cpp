#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "nestflow/report/warnings.hpp"
#include "report/escape.hpp"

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

class SarifWriter {
 public:
  SarifWriter(Output& out, std::span<const check::Rule> rules, const std::filesystem::path& root)
      : out_(out), rules_(rules), root_(root) {}

  void write(std::span<const check::Warning> warnings, std::span<const std::string> unchecked) {
    out_ << R"({"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [{)"
         << "\n"
            R"( "tool": {"driver": {"name": "nestflow", "version": ")" NESTFLOW_VERSION R"(", "rules": )";
    list(rules_, "\n  ", [&](const check::Rule& rule) {
      out_ << R"({"id": )" << JsonString{rule.name} << R"(, "shortDescription": {"text": )"
           << JsonString{rule.summary} << "}}";
    });
    out_ << "}},\n"
            R"( "originalUriBaseIds": {"SRCROOT": {"uri": "file://)"
         << percent_encoded((root_ / "").string()) << "\"}},\n"
         << R"( "columnKind": "unicodeCodePoints", "invocations": [{"executionSuccessful": )"
         << (unchecked.empty() ? "true" : "false") << R"(, "toolExecutionNotifications": )";
    list(unchecked, "\n  ", [&](const std::string& file) {
      out_ << R"({"level": "error", )";
      message("could not check " + file);
      out_ << '}';
    });
    out_ << "}],\n"
            R"( "results": )";
    list(warnings, "\n  ", [&](const check::Warning& warning) { result(warning); });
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

  void message(std::string_view text) { out_ << R"("message": {"text": )" << JsonString{text} << '}'; }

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

  void location(const Location& place, std::string_view text, std::size_t id = 0) {
    out_ << '{';
    if (id != 0) out_ << R"("id": )" << id << ", ";
    out_ << R"("physicalLocation": {"artifactLocation": )" << artifact(place.file->name)
         << R"(, "region": {"startLine": )" << place.position.line << R"(, "startColumn": )"
         << place.position.column << "}}";
    if (!text.empty()) {
      out_ << ", ";
      message(text);
    }
    out_ << '}';
  }

  void result(const check::Warning& warning) {
    out_ << R"({"ruleId": )" << JsonString{warning.rule} << R"(, "ruleIndex": )"
         << std::ranges::find(rules_, warning.rule, &check::Rule::name) - rules_.begin()
         << R"(, "level": "warning", )";
    message(warning.message);
    out_ << R"(, "locations": [)";
    location(warning.where, "");
    out_ << R"(], "relatedLocations": )";
    std::size_t id = 0;
    list(warning.notes, "",
         [&](const check::Warning::Note& note) { location(note.where, note.message, ++id); });
    out_ << '}';
  }

  Output& out_;
  std::span<const check::Rule> rules_;
  const std::filesystem::path& root_;
  std::map<std::string, std::string> artifacts_;
};

}  // namespace

void write_sarif(Output& out, const check::Result& result, std::span<const check::Rule> rules,
                 const std::filesystem::path& root) {
  SarifWriter(out, rules, root).write(result.warnings, result.unchecked);
}

}  // namespace nestflow::report
