// An error may end the run before events that a worker has already run. They are listed, so as not to be counted.
#pragma once

#include <algorithm>
#include <deque>

#include "runtime/core/worker.h"

namespace sim {

class CountedEvents {
 public:
  explicit CountedEvents(bool is_wanted) : is_wanted_(is_wanted) {}

  bool is_wanted() const { return is_wanted_; }

  // In the order of their keys.
  [[gnu::always_inline]] void add(const EventKey& key) {
    if (is_wanted_) keys_.push_back({key.time, key.sender, key.count, key.phase});
  }
  void forget_last() {
    if (is_wanted_) keys_.pop_back();
  }

  // These will stand.
  void forget_before(const EventKey& committed, const EventKey& end) {
    const auto stands = [&](const EventKey& key) { return key < committed && key <= end; };
    keys_.erase(keys_.begin(), std::ranges::partition_point(keys_, stands));
  }

  void take_back_past_end(Worker& worker) const {
    worker.context().tally().executed -= static_cast<unsigned long>(
        std::ranges::count_if(keys_, [&](const EventKey& key) { return worker.end().key() < key; }));
  }

 private:
  bool is_wanted_;
  std::deque<EventKey> keys_;
};

}  // namespace sim
