// A run on several ranks, from joining the job to wrap-up.
#pragma once

#include <memory>

#include "runtime/long_runs/legs.h"
#include "runtime/system/exit.h"
#include "runtime/transport/launch.h"
#include "runtime/transport/ranks.h"

namespace sim {

// Starts MPI, and closes standard output on all ranks but the first. Null if there is a problem, or if this process
// proves to be the only one.
std::unique_ptr<Ranks> join_job(const Launch& launch, std::string& problem);

ExitStatus report_failed_launch(const Model& model, const Launch& launch, const std::string& problem);

// Throws UsageError for what only one process can do.
void check_fit_for_ranks(const RunOptions& options, int ranks);

// The three phases.
void run_with_other_ranks(Simulation& simulation, Legs& legs);

}  // namespace sim
