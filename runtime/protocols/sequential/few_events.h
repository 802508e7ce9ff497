// The sequential engine while only a few events are pending. Their cost is then in handling them, not in finding the
// next. So they lie in a short sorted list, and an entity that holds need not stop: if its timeout is next it goes
// straight on, and else the events before it run from inside its call.
#pragma once

#include <array>

#include "runtime/core/worker.h"

namespace sim {

class FewEvents : QuietTime {
 public:
  static constexpr std::size_t enough = 6;

  explicit FewEvents(Worker& worker);
  FewEvents(const FewEvents&) = delete;
  FewEvents& operator=(const FewEvents&) = delete;

  // Takes the worker's pending events, of which there may be 'enough', and runs until the end or until there are too
  // many. It then gives back what is left. Events that were just scheduled may still be in the context.
  void run();

  // A pause must end the quiet time too.
  [[gnu::cold]] void answer_monitor_at(double time);

 private:
  static constexpr long most = 2 * enough + 4;

  struct Entry {
    double time;
    Event* event;
  };

  static bool run_from_hold(QuietTime& quiet, double time);
  double run_before(double time);
  void insert(Event* event);
  void execute(Worker& worker, Event* event);

  Worker& worker_;
  std::array<Entry, most + 1> list_{};  // the first event last, after one that never comes
  Entry* first_ = list_.data();
};

}  // namespace sim
