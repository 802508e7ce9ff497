// The transport between the threads of one process.
#pragma once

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

}  // namespace sim
