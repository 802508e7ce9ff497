// The transport between the threads of several processes.
#pragma once

#include <functional>

#include "runtime/transport/team.h"

namespace sim {

// As run_workers(), for this rank's share of the workers. Output goes to rank 0 meanwhile, and input comes from there.
void run_workers_of_rank(Team& team, const std::function<void(Worker&, Transport&)>& task);

}  // namespace sim
