// The transport between the threads of one process.
#pragma once

#include <functional>

#include "runtime/transport/transport.h"

namespace sim {

// Runs 'task' for each of the simulation's workers, each on its own thread; worker 0 stays on this one.
void run_workers(Simulation& simulation, const std::function<void(Worker&, Transport&)>& task);

}  // namespace sim
