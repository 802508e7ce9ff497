// --checkpoint: writes down a run that has paused.
#pragma once

#include "runtime/simulation/simulation.h"

namespace sim {

// All ranks call it, and the first writes the file. 'stop' is where the model has said that the run will end.
void save_checkpoint(Simulation& simulation, double time, const EventKey& stop);

// The same for a replay, which has yet to reach the checkpoint that has this checksum.
void save_replayed_part(Simulation& simulation, double time, const EventKey& stop, std::uint64_t checksum);

}  // namespace sim
