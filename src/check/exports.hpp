// The functions that C files define for one another.
#pragma once

#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "check/archive.hpp"

namespace nestflow::check {

/// A name whose definitions differ tells nothing.
class Exports {
 public:
  void add(std::span<const SharedSummary> summaries);

  /// Null if there is none.
  SharedSummary find(const std::string& name) const;
  /// A checksum of what the summaries of these names mean.
  std::uint64_t stamp(const std::vector<std::string>& names) const;

 private:
  struct Entry {
    SharedSummary summary;
    std::uint64_t meaning;
  };

  std::unordered_map<std::string, Entry> by_name_;
};

/// A file of summaries with these contents.
std::string write_summaries(std::vector<std::string> imports, std::vector<SharedSummary> exports);
/// A damaged or foreign file is an error, since only whoever named it can make it again.
FileRecord read_summaries(const std::string& file, SourceTexts& texts);

}  // namespace nestflow::check
