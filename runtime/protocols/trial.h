// --protocol auto: tries the protocols that the analysis suggests on the start of the run, in copies of the process.
#pragma once

#include <chrono>

#include "runtime/protocols/protocols.h"

namespace sim {

// Set-up must have run, and taken 'setup_time'. Says on standard error what it chose.
const Protocol& choose_by_trial(Simulation& simulation, std::chrono::duration<double> setup_time);

}  // namespace sim
