// One event at a time, in order: the definition of a model's result.
#include "runtime/core/worker.h"
#include "runtime/protocols/protocols.h"

namespace sim {

void run_sequential(Simulation& simulation) {
  constexpr int events_between_sweeps = 1024;
  Worker& worker = simulation.worker(0);
  EventSet& events = worker.events();
  try {
    while (true) {
      for (int count = 0; count < events_between_sweeps; ++count) {
        Event* event = events.first();
        if (event == nullptr || worker.end() < event->key()) return;
        events.pop();
        worker.execute_for_good(event);
        worker.take_scheduled([&](Event* scheduled) { events.push(scheduled); });
      }
      worker.sweep_if_due([&](Event* event) { return worker.is_withdrawn(event); });
    }
  } catch (const ModelError&) {
    worker.record_error();
  }
}

}  // namespace sim
