#include "runtime/transport/mail.h"

namespace sim {

Mail::Mail(Worker& worker, Transport& transport)
    : worker_(worker),
      transport_(transport),
      placement_(worker.simulation().placement()),
      outgoing_(static_cast<std::size_t>(worker.simulation().worker_count())) {}

void Mail::flush() {
  for (const int worker : addressees_) {
    Batch& batch = outgoing_[static_cast<std::size_t>(worker)];
    transport_.send(worker, {batch.bytes.data(), batch.size});
    batch.size = 0;
  }
  addressees_.clear();
}

}  // namespace sim
