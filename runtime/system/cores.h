// How many threads this process can keep busy.
#pragma once

#include <optional>
#include <string>

namespace sim {

// The cores that it may run on, or fewer under a quota.
int available_cores();

// The cores' worth of time that its control group, or one around that, allows: a container's --cpus. 'root' stands
// before /proc and /sys.
std::optional<double> cpu_quota(const std::string& root = "");

}  // namespace sim
