// Tells when the running event may be an endless loop that an earlier error, on another worker, should have prevented.
#pragma once

#include <chrono>
#include <utility>

#include "runtime/core/keys.h"

namespace sim {

class LongEvent {
 public:
  // For each poll. Each yes doubles the time to the next, so events that are merely long seldom get one.
  bool seems_stuck(const EventKey& running) {
    const Clock::time_point now = Clock::now();
    if (!(std::exchange(polled_, running) == running)) first_polled_ = now;
    if (now - first_polled_ < patience_) return false;
    patience_ *= 2;
    return true;
  }

 private:
  using Clock = std::chrono::steady_clock;

  EventKey polled_ = never;
  Clock::time_point first_polled_;
  Clock::duration patience_ = std::chrono::milliseconds(50);
};

}  // namespace sim
