// Wrap-up on several ranks. It may write globals, so it all runs on rank 0: the entities that have work left travel
// there in batches, in order, and are dropped as soon as they have run.
#pragma once

#include "runtime/simulation/simulation.h"

namespace sim {

// As Simulation::wrap_up(). Only rank 0 learns how the run ended, and it gets every worker's counters.
void wrap_up_on_ranks(Simulation& simulation);

}  // namespace sim
