// Running ahead of a hold when what follows it may take very long, as a loop up to a variable may.
//
// An earlier event may have an error that ends the run, and the worker cannot get to it meanwhile. So the stretch runs
// on trial. If it goes on for too long it is undone, and left until its timeout really comes.
#pragma once

#include <chrono>
#include <optional>
#include <vector>

#include "runtime/core/worker.h"

namespace sim {

class LongStretches {
 public:
  explicit LongStretches(Worker& worker) : worker_(worker), journal_(worker.pool()) {}

  void run_ahead(const Event& timeout, Entity& entity);

  // Throws Abandoned if a stretch is running, and has had its time.
  void poll();

  bool was_given_up(const Event& timeout) const;

  // The forecast takes running ahead as done. This is the earliest at which one that was given up could affect others.
  EventKey effect();

 private:
  using Clock = std::chrono::steady_clock;

  struct Trial {
    unsigned long logged_before;
    std::optional<Clock::time_point> first_polled{};
    bool is_given_up = false;
  };

  Worker& worker_;
  Journal journal_;
  Vector<Cancellations::Change> cancelled_;
  std::optional<Trial> trial_;
  std::vector<char> copied_;
  std::vector<Event> given_up_;

  // It doubles each time, so a model whose stretches are all long soon has its lookahead back.
  Clock::duration patience_ = std::chrono::milliseconds(20);
};

}  // namespace sim
