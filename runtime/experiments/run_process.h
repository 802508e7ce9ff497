// The experiment's side of a process that does its runs. A run that fails or is killed takes only this with it.
#pragma once

#include <poll.h>
#include <sys/types.h>

#include <array>
#include <deque>
#include <functional>
#include <span>
#include <utility>

#include "runtime/experiments/outcome.h"
#include "runtime/experiments/plan.h"

namespace sim {

using TakeOutcome = std::function<void(const Run& run, RunOutcome outcome)>;

// For a run that could give no record of its own.
RunOutcome failed_outcome(const Plan& plan, const Run& run, std::string problem);

class RunProcess {
 public:
  static constexpr std::size_t descriptor_count = 4;

  // Throws std::system_error.
  explicit RunProcess(const Plan& plan);
  RunProcess(const RunProcess&) = delete;
  RunProcess& operator=(const RunProcess&) = delete;
  ~RunProcess();

  bool is_busy() const { return is_busy_; }
  bool has_ended() const { return id_ == 0; }

  // It takes more at a time while they prove short.
  std::size_t appetite() const { return appetite_; }

  // While it is not busy.
  void order(std::deque<Run> runs);
  std::deque<Run> take_back_runs() { return std::exchange(batch_, {}); }

  // Returns whether attend() is needed in a moment, even if poll() finds nothing.
  bool watch(std::span<pollfd, descriptor_count> watched) const;
  void attend(std::span<const pollfd, descriptor_count> watched, const TakeOutcome& take);

  // What it has finished by now still counts.
  void kill() const;

 private:
  class Descriptor {
   public:
    Descriptor() = default;
    Descriptor(const Descriptor&) = delete;
    Descriptor& operator=(const Descriptor&) = delete;
    ~Descriptor() { reset(); }

    int number() const { return number_; }
    void reset(int number = -1);

   private:
    int number_ = -1;
  };

  void start(std::span<const Descriptor, descriptor_count> its_ends);
  std::size_t read_from(std::size_t stream, std::string& text);
  void read_frames(const TakeOutcome& take);
  void finish_run(const TakeOutcome& take);
  void wind_up(const TakeOutcome& take);

  const Plan& plan_;
  pid_t id_ = 0;
  std::array<Descriptor, descriptor_count> ends_;  // of its descriptors from 1 on
  std::deque<Run> batch_;                          // those that have not ended
  std::size_t appetite_ = 1;
  bool is_busy_ = false;
  bool has_much_to_say_ = false;
  std::string frames_;  // the start of one that has not all come
  RunOutcome outcome_;  // of the first in the batch, so far
  bool has_last_record_ = false;
};

}  // namespace sim
