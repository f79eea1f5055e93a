#include "check/plan.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <map>
#include <set>

#include "c/paths.hpp"
#include "driver/c_module.hpp"

namespace nestflow::check {
namespace {

bool compiles_c(const c::Compilation& entry) {
  const std::array<std::string, 2> as_c{"-x", "c"};
  const auto has = [&](const char* flag) { return std::ranges::count(entry.command, flag) > 0; };
  return entry.input.ends_with(".c") || !std::ranges::search(entry.command, as_c).empty() || has("-xc") ||
         has("/TC") || has("-TC");
}

std::vector<Job> plan_all(std::vector<c::Compilation>& recorded, const std::string& database,
                          Result& result) {
  std::vector<Job> jobs;
  for (c::Compilation& entry : recorded) {
    if (compiles_c(entry)) jobs.push_back({std::move(entry), false, true});
  }
  if (jobs.empty()) throw Error("'" + database + "' lists no C file; nestflow does not read C++");
  if (const std::size_t others = recorded.size() - jobs.size(); others > 0) {
    result.skipped = others;
    result.diagnostics.push_back({Severity::note, whole_file(database),
                                  "skipped " + std::to_string(others) + (others == 1 ? " file" : " files") +
                                      " in C++ or another language"});
  }
  return jobs;
}

std::vector<Job> plan_named(const std::vector<std::string>& names,
                            const std::vector<c::Compilation>& recorded, const std::string& database) {
  std::vector<Job> jobs;
  std::multimap<std::string, const c::Compilation*> by_file;
  for (const c::Compilation& entry : recorded) by_file.emplace(entry.file, &entry);
  std::set<std::string> seen;
  for (const std::string& file : names) {
    const std::string path = c::shown_path(file);
    if (!seen.insert(path).second) continue;
    const auto [first, end] = by_file.equal_range(path);
    for (auto entry = first; entry != end; ++entry) {
      jobs.push_back({*entry->second, true, compiles_c(*entry->second)});
      jobs.back().compilation.file = file;
    }
    if (first != end) continue;
    jobs.push_back({{file}});
    if (!database.empty() && file.ends_with(".c"))
      jobs.back().result.diagnostics.push_back(
          {Severity::note, whole_file(file), "'" + database + "' has no flags for it"});
  }
  return jobs;
}

}  // namespace

std::vector<Job> plan(const Files& files, Result& result) {
  if (files.names.empty() && files.database.empty())
    throw Error("name the files to check, or a build folder with -p");
  std::vector<c::Compilation> recorded;
  std::filesystem::path database = files.database;
  if (!database.empty()) {
    if (database.extension() != ".json") database /= "compile_commands.json";
    std::error_code ignored;
    if (!std::filesystem::exists(database, ignored))
      throw Error("there is no '" + database.string() +
                  "'; CMake writes it with -DCMAKE_EXPORT_COMPILE_COMMANDS=ON");
    recorded = driver::c_front_end(database.string()).database(database.string());
  }
  std::vector<Job> jobs = files.names.empty() ? plan_all(recorded, database.string(), result)
                                              : plan_named(files.names, recorded, database.string());
  for (Job& job : jobs) {
    job.compilation.flags = files.compiler_flags;
    job.compilation.query_drivers = files.query_drivers;
    job.compilation.note = [notes = job.notes](const std::string& note) { notes->push_back(note); };
  }
  return jobs;
}

}  // namespace nestflow::check
