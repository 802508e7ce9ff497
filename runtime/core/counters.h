// Figures for --stats, by name.
#pragma once

#include <map>
#include <string>

namespace sim {

using Counters = std::map<std::string, double>;

}  // namespace sim
