// The file that --stats writes.
#pragma once

#include <string>
#include <string_view>

#include "runtime/core/simulation.h"

namespace sim {

std::string stats_json(const Simulation& simulation, std::string_view algorithm, double wall_seconds);

}  // namespace sim
