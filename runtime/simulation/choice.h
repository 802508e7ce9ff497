// The one place where --protocol becomes a plan.
#pragma once

#include <chrono>

#include "runtime/simulation/simulation.h"

namespace sim {

// Set-up must have run, and taken 'setup_time'. For 'auto', it says on standard error what it chose.
RunPlan choose_plan(Simulation& simulation, std::chrono::duration<double> setup_time = {});

}  // namespace sim
