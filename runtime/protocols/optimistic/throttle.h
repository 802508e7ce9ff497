// How many uncommitted events a worker may have, and how much memory they may hold. The allowance grows while
// speculation pays and shrinks when too much is undone. The budget shrinks as the process nears --memory-limit.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>

#include "runtime/protocols/engine_options.h"

namespace sim {

class Throttle {
 public:
  explicit Throttle(const EngineOptions& options);

  std::size_t allowance() const { return allowance_; }
  std::size_t budget() const { return budget_; }
  long room_for_one_event() const { return static_cast<long>(budget_ / 2); }

  // How many events to run before turning to the mail: fewer when they are long, or rollbacks are a danger.
  std::size_t burst() const { return std::max<std::size_t>(std::min(allowance_ / 16, longest_burst_), 1); }
  void set_event_nanoseconds(double nanoseconds);

  // The arguments are running totals.
  void adapt(unsigned long processed, unsigned long undone);

 private:
  void fit_budget();

  const EngineOptions& options_;
  std::size_t allowance_ = 256;
  std::size_t longest_burst_ = 16;
  std::size_t budget_;
  std::chrono::steady_clock::time_point budget_fitted_;
  unsigned long processed_ = 0;
  unsigned long undone_ = 0;
};

}  // namespace sim
