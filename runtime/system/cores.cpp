#include "runtime/system/cores.h"

#include <sched.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <thread>

#include "runtime/model/text.h"

namespace sim {
namespace {

bool lists_cpu(const std::string& controllers) { return std::ranges::count(split(controllers, ','), "cpu") != 0; }

// Version 2 has "QUOTA PERIOD" in one file, and "max" for no quota. Version 1 has two files, and -1.
double quota_in(const std::string& folder) {
  double quota = 0;
  double period = 0;
  if (!(std::ifstream(folder + "/cpu.max") >> quota >> period)) {
    std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
    std::ifstream(folder + "/cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? quota / period : HUGE_VAL;
}

// Each line is "NUMBER:CONTROLLERS:PATH", with no controllers for version 2.
std::string own_group(const std::string& root, bool is_version_2) {
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const std::vector<std::string> parts = split(line, ':');
    if (parts.size() >= 3 && (is_version_2 ? parts[1].empty() : lists_cpu(parts[1])))
      return line.substr(parts[0].size() + parts[1].size() + 2);
  }
  return "";
}

// A mount shows the groups from 'top' down, and in a container that is the container's own.
double least_quota(const std::string& mount, const std::string& top, std::string group) {
  if (top != "/") group = group.starts_with(top) ? group.substr(top.size()) : "";
  double least = quota_in(mount);
  for (; group.size() > 1 && group[0] == '/'; group.resize(group.rfind('/')))
    least = std::min(least, quota_in(mount + group));
  return least;
}

int allowed_cores() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
  return static_cast<int>(std::max(1U, std::thread::hardware_concurrency()));
}

}  // namespace

std::optional<double> cpu_quota(const std::string& root) {
  double least = HUGE_VAL;
  std::ifstream mounts(root + "/proc/self/mountinfo");
  for (std::string line; std::getline(mounts, line);) {
    // "ID PARENT DEVICE TOP MOUNT OPTIONS... - TYPE SOURCE CONTROLLERS"
    const std::size_t dash = line.find(" - cgroup");
    if (dash == std::string::npos) continue;
    const std::vector<std::string> place = split(line.substr(0, dash), ' ');
    const std::vector<std::string> kind = split(line.substr(dash + 3), ' ');
    const bool is_version_2 = kind[0] == "cgroup2";
    if (place.size() >= 5 && (is_version_2 || lists_cpu(kind.back())))
      least = std::min(least, least_quota(root + place[4], place[3], own_group(root, is_version_2)));
  }
  return least != HUGE_VAL ? std::optional(least) : std::nullopt;
}

int available_cores() {
  static const int cores =
      static_cast<int>(std::min<double>(allowed_cores(), std::ceil(cpu_quota().value_or(HUGE_VAL))));
  return cores;
}

}  // namespace sim
