#include "check/exports.hpp"

#include "nestflow/check/check.hpp"
#include "nestflow/driver/load.hpp"

namespace nestflow::check {

void Exports::add(std::span<const SharedSummary> summaries) {
  for (const SharedSummary& summary : summaries) {
    const auto [entry, is_new] =
        by_name_.emplace(summary->name, Entry{summary, checksum_of_meaning(*summary)});
    if (!is_new && checksum(entry->second.summary) != checksum(summary)) entry->second = {nullptr, 0};
  }
}

SharedSummary Exports::find(const std::string& name) const {
  const auto found = by_name_.find(name);
  return found == by_name_.end() ? nullptr : found->second.summary;
}

std::uint64_t Exports::stamp(const std::vector<std::string>& names) const {
  std::string meanings;
  for (const std::string& name : names) {
    const auto found = by_name_.find(name);
    meanings += std::to_string(found == by_name_.end() ? 0 : found->second.meaning) + ' ';
  }
  return checksum(meanings);
}

std::string write_summaries(std::vector<std::string> imports, std::vector<SharedSummary> exports) {
  return write_record({.imports = std::move(imports), .rounds = {{.exports = std::move(exports)}}},
                      NESTFLOW_VERSION);
}

FileRecord read_summaries(const std::string& file, SourceTexts& texts) {
  std::optional<FileRecord> record = read_record(driver::read_bytes(file), NESTFLOW_VERSION, texts);
  if (!record || record->rounds.size() != 1) {
    throw InputError(whole_file(file),
                     "these are not summaries that this version of nestflow wrote; write them again");
  }
  return *std::move(record);
}

std::vector<std::string> link_summaries(const std::vector<std::string>& files) {
  SourceTexts texts;
  Exports exports;
  std::vector<FileRecord> records;
  records.reserve(files.size());
  for (const std::string& file : files)
    exports.add(records.emplace_back(read_summaries(file, texts)).rounds[0].exports);
  std::vector<std::string> linked;
  linked.reserve(files.size());
  for (const FileRecord& record : records) {
    std::vector<SharedSummary> callees;
    for (const std::string& import : record.imports) {
      if (SharedSummary summary = exports.find(import)) callees.push_back(std::move(summary));
    }
    linked.push_back(write_summaries({}, std::move(callees)));
  }
  return linked;
}

}  // namespace nestflow::check
