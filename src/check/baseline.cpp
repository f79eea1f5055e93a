#include "nestflow/check/baseline.hpp"

#include <array>
#include <cstdint>
#include <map>

#include "check/text_lines.hpp"

namespace nestflow::check {
namespace {

// Everything here is part of format 1: stored baselines must keep matching.
constexpr std::string_view baseline_header = "# nestflow baseline, format ";
// Generated code has lines of megabytes, with many warnings each. The rest of such a line is hashed.
constexpr std::size_t longest_code = 200;
constexpr std::size_t hash_digits = 4;

bool is_blank(char c) { return blank_characters.find(c) != std::string_view::npos; }

std::string hexadecimal(std::uint32_t value, std::size_t digits) {
  std::string text(digits, '0');
  for (std::size_t k = digits; k-- > 0; value >>= 4) text[k] = "0123456789abcdef"[value & 15];
  return text;
}

// FNV-1a, of all but the blanks.
std::string hash_of_code(std::string_view code, std::size_t digits) {
  std::uint32_t hash = 2166136261U;
  for (const char c : code) {
    if (!is_blank(c)) hash = (hash ^ static_cast<unsigned char>(c)) * 16777619U;
  }
  return hexadecimal(hash, digits);
}

std::string without_blanks(std::string text) {
  std::erase_if(text, is_blank);
  return text;
}

// One word of printable ASCII. Words are only compared, so nothing decodes them.
std::string baseline_field(std::string_view text) {
  std::string word = text.empty() ? "-" : "";
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    const bool plain = byte > ' ' && byte < 0x7F && c != '%' && c != '#' && text != "-";
    word += plain ? std::string(1, c) : '%' + hexadecimal(byte, 2);
  }
  return word;
}

// In ASCII too, so that no editor's encoding changes it.
std::string baseline_code(std::string_view line) {
  std::string code;
  line = without_outer_blanks(line);
  for (std::size_t k = 0, kept = 0; k < line.size(); ++k) {
    const auto byte = static_cast<unsigned char>(line[k]);
    if (is_blank(line[k])) {
      if (!code.ends_with(' ')) code += ' ';
    } else if (++kept > longest_code) {
      return code + "..." + hash_of_code(line.substr(k), 8);
    } else {
      code += byte > ' ' && byte < 0x7F ? std::string(1, line[k]) : '%' + hexadecimal(byte, 2);
    }
  }
  return code;
}

// Of the nearest line in that direction that is not blank.
std::string neighbour_hash(const std::vector<std::string_view>& lines, std::size_t line, bool below) {
  do {
    below ? ++line : --line;
  } while (line < lines.size() && without_outer_blanks(lines[line]).empty());
  return hash_of_code(line < lines.size() ? lines[line] : "", hash_digits);
}

std::string_view take_word(std::string_view& text) {
  const std::string_view word = text.substr(0, text.find_first_of(blank_characters));
  text = without_outer_blanks(text.substr(word.size()));
  return word;
}

}  // namespace

Baseline::Baseline(std::span<const Warning> warnings, const std::filesystem::path& root) {
  std::error_code ignored;
  const std::filesystem::path base = weakly_canonical(absolute(root), ignored);
  TextLines text;
  std::string path;
  Entry entry;
  const Location* last = nullptr;
  entries_.reserve(warnings.size());
  for (const Warning& warning : warnings) {
    const Location& where = warning.where;
    const bool same_file = last != nullptr && last->file == where.file;
    if (!same_file) {
      const auto real =
          std::filesystem::weakly_canonical(std::filesystem::absolute(where.file->name), ignored);
      path = where.file->name == "<stdin>" ? where.file->name : real.lexically_proximate(base).string();
    }
    if (!same_file || last->position.line != where.position.line) {
      entry.above = neighbour_hash(text.of(*where.file), where.position.line - 1, false);
      entry.below = neighbour_hash(text.of(*where.file), where.position.line - 1, true);
      entry.code = baseline_code(text.at(where));
    }
    entry.subject = baseline_field(path) + ' ' + baseline_field(warning.function) + ' ' +
                    baseline_field(warning.rule) + ' ' + baseline_field(warning.name);
    entries_.push_back(entry);
    last = &where;
  }
}

Baseline Baseline::read(const std::string& file) {
  const auto source = read_edited_file(file);
  Baseline baseline;
  bool has_header = false;
  std::uint32_t number = 0;
  for (std::string_view line : split_at(source->text, '\n')) {
    const Location here{source, {++number, 1}};
    line = without_outer_blanks(line);
    if (line.starts_with(baseline_header)) {
      if (line.substr(baseline_header.size()) != "1") {
        throw InputError(here, "this baseline has a format that only a later nestflow reads");
      }
      has_header = true;
    }
    if (line.empty() || line.starts_with('#')) continue;
    if (!has_header) throw InputError(here, "this is no baseline; make one with --write-baseline");
    if (line.starts_with("<<<<<<<")) throw InputError(here, "the baseline has a merge conflict");

    std::array<std::string, 5> fields;
    for (std::string& field : fields) field = take_word(line);
    const std::string& hashes = fields[4];
    if (hashes.size() != (2 * hash_digits) + 1 || hashes[hash_digits] != ':') {
      throw InputError(here, "expected a file, a function, a rule, a name, two hashes and a line of code");
    }
    baseline.entries_.push_back({fields[0] + ' ' + fields[1] + ' ' + fields[2] + ' ' + fields[3],
                                 hashes.substr(0, hash_digits), hashes.substr(hash_digits + 1),
                                 std::string(line)});
  }
  if (!has_header) throw InputError(whole_file(file), "this is no baseline; make one with --write-baseline");
  return baseline;
}

std::string Baseline::text() const {
  std::vector<std::string> lines;
  lines.reserve(entries_.size());
  for (const Entry& entry : entries_) {
    lines.push_back(entry.subject + ' ' + entry.above + ':' + entry.below + (entry.code.empty() ? "" : " ") +
                    entry.code + '\n');
  }
  std::ranges::sort(lines);
  std::string whole = std::string(baseline_header) + "1\n";
  for (const std::string& line : lines) whole += line;
  return whole;
}

std::size_t Baseline::drop_recorded(std::vector<Warning>& warnings, const std::filesystem::path& root) const {
  if (entries_.empty()) return 0;
  const Baseline found(warnings, root);
  std::vector<bool> dropped(warnings.size());
  std::vector<bool> used(entries_.size());
  // Of several warnings that are alike, the old ones are those that have kept more of their neighbours.
  for (const auto& [above, below] : {std::pair{true, true}, {true, false}, {false, true}, {false, false}}) {
    const auto key = [with_above = above, with_below = below](const Entry& entry) {
      return entry.subject + ' ' + (with_above ? entry.above : "") + (with_below ? entry.below : "") +
             without_blanks(entry.code);
    };
    std::multimap<std::string, std::size_t> unused;
    for (std::size_t k = 0; k < entries_.size(); ++k) {
      if (!used[k]) unused.emplace(key(entries_[k]), k);
    }
    for (std::size_t k = 0; k < warnings.size(); ++k) {
      const auto match = dropped[k] ? unused.end() : unused.find(key(found.entries_[k]));
      if (match == unused.end()) continue;
      dropped[k] = true;
      used[match->second] = true;
      unused.erase(match);
    }
  }
  std::vector<Warning> fresh;
  for (std::size_t k = 0; k < warnings.size(); ++k) {
    if (!dropped[k]) fresh.push_back(std::move(warnings[k]));
  }
  warnings = std::move(fresh);
  return dropped.size() - warnings.size();
}

}  // namespace nestflow::check
