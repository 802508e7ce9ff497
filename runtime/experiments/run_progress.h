// An experiment's progress line.
#pragma once

#include <chrono>
#include <cstddef>

namespace sim {

class RunProgress {
 public:
  // For each that this process has seen to, so not for those from before --resume.
  void count_run() { ++counted_; }

  // Only now and then, and not in an experiment's first moments. More may be planned later unless 'is_all'.
  void show(std::size_t finished, std::size_t planned, bool is_all);

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point began_ = Clock::now();
  Clock::time_point due_ = began_ + std::chrono::milliseconds(700);
  std::size_t counted_ = 0;
};

}  // namespace sim
