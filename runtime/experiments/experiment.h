// Spreads an experiment's runs over cores and ranks.
#pragma once

#include "runtime/experiments/plan.h"
#include "runtime/system/exit.h"
#include "runtime/transport/ranks.h"

namespace sim {

// Called by all ranks. 'ranks' is null for the only process. Throws UsageError.
ExitStatus run_experiment(const Plan& plan, Ranks* ranks);

}  // namespace sim
