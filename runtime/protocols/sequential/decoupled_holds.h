// Lets decoupled entities go through their holds with no events, for as long as it lives. See Decoupling.
#pragma once

#include <vector>

#include "runtime/core/worker.h"

namespace sim {

class DecoupledHolds : Decoupling {
 public:
  DecoupledHolds(Worker& worker, bool counts_exactly);
  DecoupledHolds(const DecoupledHolds&) = delete;
  DecoupledHolds& operator=(const DecoupledHolds&) = delete;
  ~DecoupledHolds();

 private:
  void list(const EventKey& timeout);

  Worker& worker_;

  // An error may come before the ends of holds that have been counted. So they are listed if the count must be exact.
  std::vector<EventKey> timeouts_;
};

}  // namespace sim
