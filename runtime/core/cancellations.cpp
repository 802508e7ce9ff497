#include "runtime/core/cancellations.h"

namespace sim {

// Here and below the log comes first, since its growth may abandon the event.
void Cancellations::add(const EventId& id, const EventKey& now) {
  if (!(now < id.key) || ids_.contains(id)) return;
  if (log_ != nullptr) log_->push_back({id, true});
  ids_.insert(id);
}

bool Cancellations::use_up(const Event& message) {
  if (!has(message)) return false;
  if (log_ != nullptr) log_->push_back({{message.key(), message.target}, false});
  return forget(message);
}

void Cancellations::undo(const Change& change) {
  if (change.added) {
    ids_.erase(change.id);
  } else {
    ids_.insert(change.id);
  }
}

}  // namespace sim
