// What a run measured of its initial entities, to place them better next time.
#pragma once

#include <unordered_map>
#include <vector>

#include "runtime/core/instruments.h"

namespace sim {

struct Traffic final : CommitWatcher {
  explicit Traffic(EntityId count) : events(count) {}

  void see_committed(const Event& event) override {
    const EntityId to = event.target.id;
    if (to >= events.size()) return;
    ++events[to];
    if (event.sender < events.size() && event.sender != to && event.kind == EventKind::message)
      ++messages[event.sender << 32 | to];
  }

  std::vector<unsigned long> events;                          // by id
  std::unordered_map<unsigned long, unsigned long> messages;  // by the ids of sender and receiver, 32 bits each
};

}  // namespace sim
