// The two ways in which an engine may let a hold end with no event. The engine owns these, and shows them to the
// context for as long as they apply. The checks are here so that they can be inlined into the model.
#pragma once

#include "runtime/model/event.h"
#include "support/numbers.h"

namespace sim {

// A hold passes at once if it ends before any other event.
struct QuietTime {
  // A loop of such holds never returns to the engine, so it must notice when the engine is wanted.
  bool lasts_beyond(double time) const { return time < until && !__atomic_load_n(is_engine_wanted, __ATOMIC_RELAXED); }

  double until = 0;                        // no event comes before this
  const bool* is_engine_wanted = nullptr;  // another thread, or a signal handler, sets it

  // Runs the events before 'time' from inside the hold, and says whether its end is then next. It may be null.
  bool (*run_others)(QuietTime& quiet, double time) = nullptr;
};

// Temporal decoupling: an entity whose course follows from the order of its messages alone need not stop for a hold,
// even if other events come first. It then has a clock of its own, and takes what arrives meanwhile as of that time.
struct Decoupling {
  // It may hold for ever without waiting, so it gets only so many holds each time that it is resumed.
  void begin_turn(double now) {
    holds_left = 64;
    resumed_at = now;
  }

  bool allows_hold_until(double time) {
    if (!(time < until) || --holds_left < 0) return false;
    furthest = maximum(furthest, time);
    return true;
  }

  double until = 0;
  double furthest = 0;
  double resumed_at = 0;
  int holds_left = 0;

  // Is told the key of each timeout that is left out. It may be null.
  void (*note_timeout)(Decoupling& decoupling, const EventKey& key) = nullptr;
};

}  // namespace sim
