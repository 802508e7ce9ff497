// The messages that have been cancelled, and are still among a worker's pending events.
#pragma once

#include <memory_resource>
#include <unordered_set>

#include "runtime/model/entity.h"

namespace sim {

class Cancellations {
 public:
  // Kept while its event may yet be undone.
  struct Change {
    EventId id;
    bool added;
  };

  bool empty() const { return ids_.empty(); }
  bool has(const Event& message) const { return !empty() && ids_.contains({message.key(), message.target}); }

  // It is too late for a message that is not after 'now'.
  void add(const EventId& id, const EventKey& now);

  // For a message whose time has come. Returns whether it was cancelled.
  bool use_up(const Event& message);

  // The same for one that is dropped before its time, which is never undone.
  bool forget(const Event& message) { return !empty() && ids_.erase({message.key(), message.target}) != 0; }

  void clear() { ids_.clear(); }

  void set_log(Vector<Change>* log) { log_ = log; }
  void undo(const Change& change);

 private:
  struct Hash {
    std::size_t operator()(const EventId& id) const noexcept {
      return scramble(id.key.sender) + scramble(id.key.count);
    }
  };

  std::pmr::unsynchronized_pool_resource memory_;
  std::pmr::unordered_set<EventId, Hash> ids_{&memory_};
  Vector<Change>* log_ = nullptr;
};

}  // namespace sim
