// Keeps what was found in each C file, so that a later run need not read it again.
#pragma once

#include <filesystem>
#include <map>
#include <mutex>
#include <optional>
#include <set>
#include <string>

#include "check/archive.hpp"
#include "nestflow/c/front_end.hpp"
#include "nestflow/check/check.hpp"

namespace nestflow::check {

/// One file for each compilation. Several threads and processes may use it at once, and nothing here fails.
class Cache {
 public:
  /// With no folder it keeps nothing.
  Cache(const Files& files, const Options& options, SourceTexts& texts);

  /// False if its result may depend on what the cache cannot see, or if reading it has an effect.
  bool covers(const c::Compilation& compilation) const;
  /// Nothing unless every input is as it was.
  std::optional<FileRecord> load(const c::Compilation& compilation);
  void store(const c::Compilation& compilation, FileRecord record, const std::set<std::string>& inputs);

 private:
  std::string key_of(const c::Compilation& compilation) const;
  std::filesystem::path path_of(const std::string& key) const;
  std::uint64_t contents_of(const std::string& path);

  std::filesystem::path folder_;
  std::string setting_;
  SourceTexts& texts_;
  std::filesystem::file_time_type begun_ = std::filesystem::file_time_type::clock::now();
  std::mutex mutex_;
  std::map<std::string, std::uint64_t> contents_;
};

}  // namespace nestflow::check
