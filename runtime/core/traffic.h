// What a run measured of its founders, to place them better next time.
#pragma once

#include <unordered_map>
#include <vector>

#include "runtime/model/event.h"

namespace sim {

struct Traffic {
  explicit Traffic(Rank founders) : events(founders) {}

  void count(const Event& event) {
    const Rank to = event.target.rank;
    if (to >= events.size()) return;
    ++events[to];
    if (event.sender < events.size() && event.sender != to && event.kind == EventKind::message)
      ++messages[event.sender << 32 | to];
  }

  std::vector<unsigned long> events;                          // by rank
  std::unordered_map<unsigned long, unsigned long> messages;  // by the ranks of sender and receiver, 32 bits each
};

}  // namespace sim
