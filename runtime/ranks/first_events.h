// Set-up on one of several ranks. All run it, which gives them the same globals and names. But nobody knows where an
// entity will live until set-up is over, and all its events may not fit on one machine. So each rank keeps those of
// every nth entity, and passes them on once there is a placement.
#pragma once

#include <vector>

#include "runtime/simulation/simulation.h"
#include "runtime/transport/ranks.h"

namespace sim {

class FirstEvents {
 public:
  // Runs set-up. Throws UsageError if the ranks have read different files.
  explicit FirstEvents(Simulation& simulation);

  // After Simulation::distribute(): gives every worker of every rank its events.
  void scatter();

 private:
  void keep_own_share();
  void find_graph();
  void admit(Event* event);

  Simulation& simulation_;
  Ranks& ranks_;
  Worker& worker_;
  std::vector<Event*> kept_;
  bool is_large_ = false;  // too large for one rank to see all its events
};

}  // namespace sim
