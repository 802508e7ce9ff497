// The ways of scheduling that are too rare to be inlined into a model.
#include "runtime/model/context.h"

namespace sim {

unsigned Context::phase_after(double delay, Site site) {
  check_delay(delay, site);
  return next_phase(site);
}

Event& Context::schedule(EventKind kind, TypeId type, unsigned long payload_size, Site site) {
  return add_event(now_.time, next_phase(site), kind, type, nobody, 0, payload_size);
}

double Context::set_unusual_timeout(double delay, double time, Site site, bool is_definite) {
  check_delay(delay, site);
  if (now_.time + delay == infinity || wrapping_up()) return infinity;
  add_timeout(time, time > now_.time ? 1 : next_phase(site) + 1, is_definite);
  return time;
}

}  // namespace sim
