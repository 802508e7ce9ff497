// The processes that do one machine's share of an experiment's runs.
#pragma once

#include <list>

#include "runtime/experiments/run_process.h"

namespace sim {

class Crew {
 public:
  // 'is_backed_up' is asked several times a second. While it says so, no runs begin beside those in progress.
  Crew(const Plan& plan, TakeOutcome take, std::function<bool()> is_backed_up)
      : plan_(plan), take_(std::move(take)), is_backed_up_(std::move(is_backed_up)) {}

  // They begin in order, and end in any. Returns when all have, or when the experiment is interrupted.
  void run(const std::vector<Run>& runs);

 private:
  bool is_busy() const;
  void deal();
  RunProcess* idle_process();
  void attend();

  const Plan& plan_;
  TakeOutcome take_;
  std::function<bool()> is_backed_up_;
  std::list<RunProcess> processes_;
  std::deque<Run> waiting_;
  std::vector<pollfd> watched_;
};

}  // namespace sim
