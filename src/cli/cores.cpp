#include <sched.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <string>
#include <thread>

#include "cli/parallel.hpp"

namespace nestflow::cli {
namespace {

// The quota of one control group in whole cores, in either version's files; 0 if it has none.
std::int64_t group_quota(const std::filesystem::path& group) {
  std::int64_t quota = 0;
  std::int64_t period = 0;
  if (!(std::ifstream(group / "cpu.max") >> quota >> period)) {
    std::ifstream(group / "cpu.cfs_quota_us") >> quota;
    std::ifstream(group / "cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? (quota + period - 1) / period : 0;
}

}  // namespace

std::uint64_t cores_within_quota(std::uint64_t cores, const std::string& root) {
  std::ifstream groups(root + "/proc/self/cgroup");
  // Each line is "number:controllers:path", and a group is also bound by those above it.
  for (std::string line; std::getline(groups, line);) {
    const std::size_t first = line.find(':') + 1;
    const std::size_t second = line.find(':', first);
    const std::string controllers = line.substr(first, second - first);
    if (!controllers.empty() && ("," + controllers + ",").find(",cpu,") == std::string::npos) continue;
    const std::filesystem::path mount = root + "/sys/fs/cgroup/" + controllers;
    for (auto group = std::filesystem::path(line.substr(second + 1)).relative_path();;
         group = group.parent_path()) {
      if (const std::int64_t quota = group_quota(mount / group))
        cores = std::min(cores, static_cast<std::uint64_t>(quota));
      if (group.empty()) break;
    }
  }
  return cores;
}

std::uint64_t usable_cores() {
  static const std::uint64_t cores = [] {
    std::uint64_t allowed = std::max(std::thread::hardware_concurrency(), 1U);
#ifdef CPU_COUNT
    cpu_set_t mask;
    if (sched_getaffinity(0, sizeof mask, &mask) == 0) allowed = static_cast<std::uint64_t>(CPU_COUNT(&mask));
#endif
    return cores_within_quota(allowed, "");
  }();
  return cores;
}

}  // namespace nestflow::cli
