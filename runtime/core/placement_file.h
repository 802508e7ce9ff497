// Placement files. docs/protocols.md has the format; files that users have kept must go on opening.
#pragma once

#include <string>
#include <vector>

#include "runtime/core/simulation.h"

namespace sim {

// Gives each founder's worker, by rank. Throws UsageError if the file is not for this model.
std::vector<unsigned short> read_placement_file(const Simulation& simulation, const std::string& path);

// From the traffic of a finished run.
std::string placement_file_text(const Simulation& simulation);

}  // namespace sim
