// Whether a replay has gone as the saved run did, as far as a checkpoint can tell.
#pragma once

#include <string>

#include "runtime/long_runs/format.h"

namespace sim {

// How what the replay has reported and printed differs, or nothing. A later library may report more results.
std::string replay_difference(const Heading& saved, const Output& replayed);

}  // namespace sim
