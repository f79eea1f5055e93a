#include "check/archive.hpp"

#include <charconv>
#include <fstream>
#include <functional>
#include <sstream>
#include <type_traits>

#include "nest/decode.hpp"

namespace nestflow::check {
namespace {

constexpr std::string_view record_heading = "nestflow summaries\n";

// Lists the members of each stored type, for writing and reading alike.
template <class T>
void each_member(T& x, auto& archive) {
  using Plain = std::remove_const_t<T>;
  if constexpr (std::is_same_v<Plain, FileRecord>) {
    archive(x.imports, x.rounds, x.inputs, x.cited, x.warnings, x.notes);
  } else if constexpr (std::is_same_v<Plain, FunctionSummary>) {
    archive(x.name, x.purity, x.defined, x.parameters, x.results, x.returned_parameter, x.can_return,
            x.returns_only_if);
  } else if constexpr (std::is_same_v<Plain, PointerUse>) {
    std::apply(std::ref(archive), PointerUse::meaning(x));
    archive(x.read_at, x.skipped_at);
  } else if constexpr (std::is_same_v<Plain, ArgumentConstraint>) {
    archive(x.argument, x.other, x.values);
  } else if constexpr (std::is_same_v<Plain, Warning>) {
    archive(x.rule, x.function, x.where, x.name, x.message, x.notes);
  } else {
    auto& [first, second] = x;
    archive(first, second);
  }
}

template <class T>
concept StoredNumber = std::is_integral_v<T> || std::is_enum_v<T>;

using StoredRanges = std::vector<std::pair<std::int64_t, std::int64_t>>;

class RecordWriter {
 public:
  std::string text;
  bool with_locations = true;

  void operator()(const auto&... members) { (put(members), ...); }

 private:
  void put(const StoredNumber auto& number) {
    text += std::to_string(static_cast<std::int64_t>(number)) + ' ';
  }
  void put(const std::string& string) {
    put(string.size());
    text += string + '\n';
  }
  template <class T>
  void put(const std::vector<T>& items) {
    put(items.size());
    for (const T& item : items) put(item);
  }
  void put(const IntervalSet& set) {
    put(set.pieces().size());
    for (const Range& piece : set.pieces()) (*this)(piece.low(), piece.high());
  }
  void put(const Location& location) {
    if (with_locations)
      (*this)(location.file == nullptr ? std::string() : location.file->name, location.position);
  }
  void put(const SharedSummary& summary) { put(*summary); }
  void put(const auto& other) { each_member(other, *this); }
};

class RecordReader {
 public:
  RecordReader(std::string_view text, SourceTexts& texts) : rest_(text), texts_(texts) {}

  void operator()(auto&... members) { (get(members), ...); }
  bool ended_well() const { return good_ && rest_.empty(); }

 private:
  template <StoredNumber T>
  void get(T& number) {
    std::int64_t value = 0;
    const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value);
    good_ &= error == std::errc();
    skip(static_cast<std::size_t>(end - rest_.data()));
    number = static_cast<T>(value);
  }
  // Each item takes a byte at least.
  std::size_t count() {
    std::size_t items = 0;
    get(items);
    good_ &= items <= rest_.size();
    return good_ ? items : 0;
  }
  // Also skips the space or line break that follows.
  void skip(std::size_t bytes) {
    good_ &= bytes < rest_.size();
    rest_ = good_ ? rest_.substr(bytes + 1) : rest_.substr(rest_.size());
  }
  void get(std::string& string) {
    const std::size_t size = count();
    string = rest_.substr(0, size);
    skip(size);
  }
  template <class T>
  void get(std::vector<T>& items) {
    items.clear();
    for (std::size_t left = count(); left > 0 && good_; --left) get(items.emplace_back());
  }
  void get(IntervalSet& set) {
    StoredRanges pieces;
    get(pieces);
    set = {};
    for (const auto& [low, high] : pieces) set.add({low, high});
  }
  void get(Location& location) {
    std::string name;
    (*this)(name, location.position);
    if (good_ && !name.empty()) location.file = texts_.of(name);
  }
  void get(SharedSummary& summary) {
    FunctionSummary read;
    get(read);
    summary = std::make_shared<const FunctionSummary>(std::move(read));
  }
  void get(auto& other) { each_member(other, *this); }

  std::string_view rest_;
  SourceTexts& texts_;
  bool good_ = true;
};

std::string heading_for(std::string_view key, std::string_view body) {
  return std::string(record_heading) + std::to_string(checksum(key)) + ' ' + std::to_string(checksum(body)) +
         '\n';
}

}  // namespace

std::uint64_t checksum(std::string_view bytes) {
  std::uint64_t hash = 0xCBF29CE484222325;
  for (const char byte : bytes) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001B3;
  return hash;
}

std::uint64_t checksum(const SharedSummary& summary) {
  if (summary == nullptr) return 0;
  RecordWriter writer;
  writer(summary);
  return checksum(writer.text);
}

std::uint64_t checksum_of_meaning(const FunctionSummary& summary) {
  RecordWriter writer{.text = {}, .with_locations = false};
  writer(summary);
  return checksum(writer.text);
}

std::shared_ptr<const SourceFile> SourceTexts::of(const std::string& name) {
  const std::scoped_lock lock(mutex_);
  std::shared_ptr<const SourceFile>& file = files_[name];
  if (file != nullptr) return file;
  std::error_code ignored;
  std::string bytes = std::filesystem::is_regular_file(name, ignored) ? file_bytes(name).value_or("") : "";
  return file = std::make_shared<const SourceFile>(SourceFile{name, nest::decode(bytes).value_or(bytes)});
}

std::optional<std::string> file_bytes(const std::filesystem::path& path) {
  std::ifstream in(path, std::ios::binary);
  std::ostringstream bytes;
  if (in.peek() != std::ifstream::traits_type::eof()) bytes << in.rdbuf();
  return in.is_open() && !in.bad() ? std::optional(std::move(bytes).str()) : std::nullopt;
}

std::string write_record(const FileRecord& record, std::string_view key) {
  RecordWriter writer;
  writer(record);
  return heading_for(key, writer.text) + writer.text;
}

std::optional<FileRecord> read_record(std::string_view bytes, std::string_view key, SourceTexts& texts) {
  const std::size_t end = bytes.find('\n', record_heading.size());
  if (end == std::string_view::npos) return std::nullopt;
  const std::string_view body = bytes.substr(end + 1);
  if (bytes.substr(0, end + 1) != heading_for(key, body)) return std::nullopt;
  FileRecord record;
  RecordReader reader(body, texts);
  reader(record);
  return reader.ended_well() ? std::optional(std::move(record)) : std::nullopt;
}

}  // namespace nestflow::check
