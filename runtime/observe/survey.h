// What --survey prints: the graph of the entities that set-up made, and the protocol that it suggests.
#pragma once

#include <string>

#include "runtime/core/simulation.h"

namespace sim {

std::string survey_json(const Simulation& simulation);

}  // namespace sim
