#include <sched.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>
#include <thread>
#include <vector>

#include "support/threads.hpp"

namespace nestflow {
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

bool lists_cpu(const std::string& names) { return ("," + names + ",").find(",cpu,") != std::string::npos; }

// The kernel writes a space in a path as \040.
std::string without_octal_escapes(std::string path) {
  for (std::size_t k = 0; k + 3 < path.size(); ++k) {
    if (path[k] != '\\') continue;
    path.replace(k, 4, 1, static_cast<char>(std::strtol(path.substr(k + 1, 3).c_str(), nullptr, 8)));
  }
  return path;
}

struct GroupMount {
  bool is_version_2 = false;
  // The group that the mount shows at its top, which in a container is mostly the container's own.
  std::filesystem::path group;
  std::filesystem::path folder;
};

// Each line is "id parent device group folder options... - type source controllers".
std::vector<GroupMount> cpu_group_mounts(const std::string& root) {
  std::vector<GroupMount> mounts;
  std::ifstream table(root + "/proc/self/mountinfo");
  for (std::string line; std::getline(table, line);) {
    if (line.find(" - cgroup") == std::string::npos) continue;
    std::string skipped, group, folder, type, controllers;
    std::istringstream(line) >> skipped >> skipped >> skipped >> group >> folder;
    std::istringstream(line.substr(line.find(" - ") + 3)) >> type >> skipped >> controllers;
    if (type == "cgroup2" || lists_cpu(controllers)) {
      mounts.push_back(
          {type == "cgroup2", without_octal_escapes(group), root + without_octal_escapes(folder)});
    }
  }
  return mounts;
}

}  // namespace

std::uint64_t cores_within_quota(std::uint64_t cores, const std::string& root) {
  const std::vector<GroupMount> mounts = cpu_group_mounts(root);
  std::ifstream groups(root + "/proc/self/cgroup");
  // Each line is "number:controllers:path", and a group is also bound by those above it.
  for (std::string line; std::getline(groups, line);) {
    const std::size_t first = line.find(':') + 1;
    const std::size_t second = line.find(':', first);
    const std::string controllers = line.substr(first, second - first);
    for (const GroupMount& mount : mounts) {
      if (mount.is_version_2 ? !controllers.empty() : !lists_cpu(controllers)) continue;
      auto group = std::filesystem::path(line.substr(second + 1)).lexically_relative(mount.group);
      if (group.empty() || *group.begin() == "..") continue;
      for (;; group = group.parent_path()) {
        if (const std::int64_t quota = group_quota(mount.folder / group))
          cores = std::min(cores, static_cast<std::uint64_t>(quota));
        if (group.empty()) break;
      }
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

}  // namespace nestflow
