#include "runtime/experiments/interruption.h"

#include <sys/eventfd.h>

namespace sim {
namespace {

int wakes_pollers = -1;

}  // namespace

void catch_interruptions() {
  wakes_pollers = eventfd(0, EFD_CLOEXEC);
  catch_signals([] { eventfd_write(wakes_pollers, 1); });
}

int interruption_descriptor() { return wakes_pollers; }

}  // namespace sim
