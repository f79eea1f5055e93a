#include "check/cache.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>

namespace nestflow::check {

Cache::Cache(const Files& files, const Options& options, SourceTexts& texts) : texts_(texts) {
  // A rule of the caller's own may change from run to run.
  const auto is_builtin = [](const Rule& rule) {
    return std::ranges::count(builtin_rules(), rule.name, &Rule::name) > 0;
  };
  if (files.cache.empty() || !std::ranges::all_of(options.rules, is_builtin)) return;
  folder_ = files.cache;
  std::error_code ignored;
  // Two builds of one version need not agree.
  const auto built = std::filesystem::last_write_time("/proc/self/exe", ignored).time_since_epoch().count();
  setting_ = NESTFLOW_VERSION + std::to_string(built) + std::filesystem::current_path(ignored).string();
  setting_ += options.all ? "\nall" : "\n";
  for (const Rule& rule : options.rules) setting_ += ' ' + rule.name;
  for (const char* variable : {"PATH", "CPATH", "C_INCLUDE_PATH", "INCLUDE"}) {
    const char* value = std::getenv(variable);
    setting_.append(1, '\0').append(value == nullptr ? "" : value);
  }
}

bool Cache::covers(const c::Compilation& compilation) const {
  const auto names_file = [](const std::string& word) { return word.starts_with('@'); };
  const auto writes_file = [](const std::string& word) {
    return word.starts_with("-M") || word.find("dependencies") != std::string::npos;
  };
  return !folder_.empty() && compilation.query_drivers.empty() &&
         std::ranges::none_of(compilation.command, names_file) &&
         std::ranges::none_of(compilation.flags, names_file) &&
         std::ranges::none_of(compilation.flags, writes_file);
}

std::string Cache::key_of(const c::Compilation& compilation) const {
  std::string key = setting_;
  for (const std::vector<std::string>& words : {{compilation.file, compilation.directory, compilation.input},
                                                compilation.command,
                                                compilation.flags}) {
    for (const std::string& word : words) key.append(1, '\0').append(word);
    key += '\n';
  }
  return key;
}

// A new build of nestflow or new rules replace a file's entry, and do not add one.
std::filesystem::path Cache::path_of(const std::string& key) const {
  return folder_ / (std::to_string(checksum(key.substr(setting_.size()))) + ".summaries");
}

// A file's checksum, or else what kind of thing is at the path. A header that was looked for and not found
// counts too, since it may come to hide another.
std::uint64_t Cache::contents_of(const std::string& path) {
  const std::scoped_lock lock(mutex_);
  const auto [entry, is_new] = contents_.try_emplace(path);
  if (!is_new) return entry->second;
  std::error_code ignored;
  const std::filesystem::file_type type = std::filesystem::status(path, ignored).type();
  const auto bytes = type == std::filesystem::file_type::regular ? file_bytes(path) : std::nullopt;
  return entry->second = bytes ? checksum(*bytes) : static_cast<std::uint64_t>(type);
}

std::optional<FileRecord> Cache::load(const c::Compilation& compilation) {
  if (!covers(compilation)) return std::nullopt;
  const std::string key = key_of(compilation);
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path_of(key), ignored)) return std::nullopt;
  std::optional<FileRecord> record = read_record(file_bytes(path_of(key)).value_or(""), key, texts_);
  const auto is_unchanged = [&](const Stamp& input) { return contents_of(input.first) == input.second; };
  return record && std::ranges::all_of(record->inputs, is_unchanged) ? std::move(record) : std::nullopt;
}

void Cache::store(const c::Compilation& compilation, FileRecord record, const std::set<std::string>& inputs) {
  std::error_code failed;
  for (const std::string& input : inputs) {
    record.inputs.emplace_back(input, contents_of(input));
    // What has changed during this run may not be what was read. A pipe gives something else each time.
    const std::filesystem::file_status status = std::filesystem::status(input, failed);
    if (is_other(status) ||
        (is_regular_file(status) && std::filesystem::last_write_time(input, failed) > begun_))
      return;
  }
  const std::string key = key_of(compilation);
  const std::filesystem::path path = path_of(key);
  const std::filesystem::path partial = path.string() + '.' + std::to_string(gettid());
  std::filesystem::create_directories(folder_, failed);
  std::ofstream out(partial, std::ios::binary);
  out << write_record(record, key);
  out.close();
  if (out) std::filesystem::rename(partial, path, failed);
  std::filesystem::remove(partial, failed);
}

}  // namespace nestflow::check
