#include "runtime/transport/mail.h"

namespace sim {

Mail::Mail(Worker& worker, Transport& transport, const Placement& placement)
    : worker_(worker),
      transport_(transport),
      placement_(placement),
      outgoing_(static_cast<std::size_t>(placement.worker_count())) {}

void Mail::post_signal(int worker, TypeId kind, const EventKey& key) {
  const Event signal{key, kind, EventKind::message, header_only, nobody, 0, static_cast<unsigned>(worker_.index())};
  batch_for(worker).write(&signal, sizeof signal);
}

void Mail::flush() {
  for (const int worker : addressees_) {
    Batch& batch = outgoing_[static_cast<std::size_t>(worker)];
    transport_.send(worker, {batch.bytes.data(), batch.size});
    batch.size = 0;
  }
  addressees_.clear();
  transport_.flush();
}

}  // namespace sim
