// MPI moves messages only while it is called, so whoever waits for another rank must keep asking.
#pragma once

#include <algorithm>
#include <chrono>
#include <thread>

namespace sim {

// Asks at once, then gives way to other threads between tries, then sleeps for a small share of the time so far.
template <class Ready>
void poll_until(Ready&& ready) {
  using namespace std::chrono_literals;
  using Clock = std::chrono::steady_clock;
  constexpr int eager_tries = 16;
  for (int tries = 0; tries < eager_tries; ++tries) {
    if (ready()) return;
  }
  // A busy program that is given the core keeps it for its whole turn, but loses it to a thread that wakes. So after
  // a yield that took that long, this thread only sleeps for a while.
  thread_local Clock::time_point yields_again;
  const Clock::time_point started = Clock::now();
  while (!ready()) {
    const Clock::time_point now = Clock::now();
    if (now - started < 1ms && now >= yields_again) {
      std::this_thread::yield();
      if (const Clock::duration lost = Clock::now() - now; lost > 1ms) yields_again = now + 8 * lost;
    } else if (now - started > 20us) {
      std::this_thread::sleep_for(std::min<Clock::duration>((now - started) / 64, 500us));
    }
  }
}

}  // namespace sim
