// The transport between the threads of one process.
#pragma once

#include <functional>
#include <memory>

#include "runtime/transport/transport.h"

namespace sim {

class ThreadTransports {
 public:
  explicit ThreadTransports(int workers);
  ~ThreadTransports();

  Transport& operator[](int worker) const;
  double seconds_waited(int worker) const;

 private:
  struct Ends;
  std::unique_ptr<Ends> ends_;
};

// Runs 'task' for each of this process's workers, each on its own thread; worker 0 stays on this one.
void run_workers(Simulation& simulation, const std::function<void(Worker&, Transport&)>& task);

}  // namespace sim
