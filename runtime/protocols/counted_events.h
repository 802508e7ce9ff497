// An error may end the run before events that a worker has already run. They are listed, so as not to be counted.
#pragma once

#include <climits>
#include <deque>

#include "runtime/core/worker.h"

namespace sim {

class CountedEvents {
 public:
  explicit CountedEvents(bool is_wanted) : is_wanted_(is_wanted) {}

  bool is_wanted() const { return is_wanted_; }

  // In the order of their keys.
  [[gnu::always_inline]] void add(const EventKey& key) {
    if (!is_wanted_) return;
    if (!bursts_.empty() && bursts_.back().is_followed_by(key)) {
      ++bursts_.back().size;
    } else {
      bursts_.push_back({key.time, key.sender, key.count, key.phase});
    }
  }

  void forget_last() {
    if (is_wanted_ && --bursts_.back().size == 0) bursts_.pop_back();
  }

  // These will stand.
  void forget_before(const EventKey& committed, const EventKey& end) {
    const auto stands = [&](const EventKey& key) { return key < committed && key <= end; };
    while (!bursts_.empty() && stands(bursts_.front().at(bursts_.front().size - 1))) bursts_.pop_front();
  }

  void take_back_past_end(Worker& worker) const {
    for (const Burst& burst : bursts_) {
      for (unsigned left = burst.size; left > 0 && worker.end().key() < burst.at(left - 1); --left)
        --worker.context().tally().executed;
    }
  }

 private:
  // Events that one sender has scheduled in a row for one step, such as the starts of all the initial entities.
  struct Burst {
    double time;
    EntityId sender;
    unsigned long first_count;
    unsigned phase;
    unsigned size = 1;

    EventKey at(unsigned index) const { return {time, sender, first_count + index * EventKey::count_stride, phase}; }
    bool is_followed_by(const EventKey& key) const { return key == at(size) && size < UINT_MAX; }
  };

  bool is_wanted_;
  std::deque<Burst> bursts_;
};

}  // namespace sim
