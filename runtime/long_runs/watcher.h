// What goes by the clock on the wall while a model runs: signals, checkpoints in real time, and the progress line.
#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <thread>

#include "runtime/long_runs/progress.h"
#include "runtime/settings/options.h"

namespace sim {

class Watcher {
 public:
  Watcher(const char* model_name, const RunOptions& options, bool is_first_rank);
  Watcher(const Watcher&) = delete;
  Watcher& operator=(const Watcher&) = delete;
  ~Watcher();

  // 'end_time' is when the whole run or the replay will end, or the largest double.
  void begin_leg(double end_time, bool is_replay);
  void end_legs();

 private:
  using Clock = std::chrono::steady_clock;

  void watch();
  void see_to_signal(Clock::time_point now);

  const char* model_name_;
  const RunOptions& options_;
  bool is_first_rank_;
  std::optional<Clock::time_point> signalled_;
  bool has_explained_ = false;

  std::mutex lock_;  // guards the rest
  std::condition_variable wake_;
  bool is_done_ = false;
  std::optional<Clock::time_point> leg_began_;
  double end_time_ = 0;
  bool is_replay_ = false;
  Progress progress_;
  std::thread thread_;
};

}  // namespace sim
