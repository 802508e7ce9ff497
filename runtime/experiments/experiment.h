// --replications and --sweep: spreads the runs over cores and ranks, and takes in their outcomes in order.
#pragma once

#include "runtime/experiments/plan.h"
#include "runtime/system/exit.h"
#include "runtime/transport/ranks.h"

namespace sim {

// Called by all ranks. 'ranks' is null for the only process.
ExitStatus run_experiment(const Plan& plan, Ranks* ranks);

}  // namespace sim
