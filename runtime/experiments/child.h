// A model's globals are C++ statics, so each run of an experiment is a process of its own. These are both its sides.
#pragma once

#include <string>

#include "runtime/experiments/plan.h"
#include "runtime/transport/network.h"

namespace sim {

struct RunOutcome {
  int status = 0;       // the one that it ended with, or exit_failed
  std::string problem;  // what the status does not tell, such as a signal
  std::string printed;
  std::string errors;
  RunRecord record;
};

// Waits for the run to end. Several threads may call it at once.
RunOutcome run_in_child(const Plan& plan, std::size_t run);

// For the way to rank 0.
Bytes pack_outcome(const RunOutcome& outcome);
RunOutcome unpack_outcome(const Bytes& bytes);

// In the child.
void end_with_parent();
void send_to_parent(const RunRecord& record);

}  // namespace sim
