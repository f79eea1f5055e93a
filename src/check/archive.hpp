// The form in which summaries and cached results are stored: numbers and counted strings, under a checksum.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "analyses/memory/linker.hpp"
#include "nestflow/check/warning.hpp"

namespace nestflow::check {

/// FNV-1a. It tells a changed or damaged text, not a forged one.
std::uint64_t checksum(std::string_view bytes);

/// Nothing if it cannot be read.
std::optional<std::string> file_bytes(const std::filesystem::path& path);

/// Stored locations have only a file's name. This reads each file once, for any number of threads.
class SourceTexts {
 public:
  /// A file that cannot be read has no text.
  std::shared_ptr<const SourceFile> of(const std::string& name);

 private:
  std::mutex mutex_;
  std::map<std::string, std::shared_ptr<const SourceFile>> files_;
};

/// A name, and the checksum of what it stood for.
using Stamp = std::pair<std::string, std::uint64_t>;

/// What is kept of one C file. A file of summaries has only `imports` and one round.
struct FileRecord {
  struct Round {
    /// The checksum of what the summaries of `imports` meant when these were made.
    std::uint64_t imported = 0;
    std::vector<SharedSummary> exports{};
  };

  /// The functions of other files that it calls.
  std::vector<std::string> imports{};
  std::vector<Round> rounds{};
  /// Every path that reading it looked at, and every import that a warning's note points into.
  std::vector<Stamp> inputs{};
  std::vector<Stamp> cited{};
  std::vector<Warning> warnings{};
  std::vector<std::string> notes{};
};

/// `key` says what it was made by and from. Equal records give equal bytes.
std::string write_record(const FileRecord& record, std::string_view key);
/// Nothing if it is damaged, or has another key.
std::optional<FileRecord> read_record(std::string_view bytes, std::string_view key, SourceTexts& texts);

/// 0 for null.
std::uint64_t checksum(const SharedSummary& summary);
/// The same without the places for notes.
std::uint64_t checksum_of_meaning(const FunctionSummary& summary);

}  // namespace nestflow::check
