#include "runtime/core/cancellations.h"

namespace sim {

// Here and below the log comes first, since its growth may abandon the event.
void Cancellations::add(const EventId& id, const EventKey& now) {
  if (!(now < id.key)) return;
  if (log_ != nullptr && !find(id.key, id.target)) log_->push_back({id, true});
  insert(id);
}

bool Cancellations::use_up(const Event& message) {
  if (log_ != nullptr && has(message)) log_->push_back({{message.key(), message.target}, false});
  return forget(message);
}

void Cancellations::undo(const Change& change) {
  if (change.added) {
    erase(change.id.key, change.id.target);
  } else {
    insert(change.id);
  }
}

void Cancellations::insert(const EventId& id) {
  const Entry& found = find(id.key, id.target);
  if (found) return;
  ids_.add(found, {id});
  ++counts_[id.key.phase != 0 ? 1 : 0];
}

bool Cancellations::erase(const EventKey& key, Ename target) {
  const Entry& found = find(key, target);
  if (!found) return false;
  ids_.remove(found);
  --counts_[key.phase != 0 ? 1 : 0];
  return true;
}

}  // namespace sim
