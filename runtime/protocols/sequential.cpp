// One event at a time, in order: the definition of a model's result.
#include "runtime/core/monitor.h"
#include "runtime/protocols/few_events.h"
#include "runtime/protocols/protocols.h"
#include "runtime/protocols/running_through.h"

namespace sim {
namespace {

// Returns whether the run goes on.
bool run_many(Worker& worker) {
  constexpr int events_between_sweeps = 1024;
  EventSet& events = worker.events();
  try {
    for (int count = 0; count < events_between_sweeps; ++count) {
      worker.take_scheduled([&](Event* scheduled) { events.push(scheduled); });
      Event* event = events.first();
      if (event == nullptr || worker.end() < event->key()) return false;
      events.pop();
      worker.execute_for_good(event);
      if (monitor.is_calling.load(std::memory_order_relaxed)) worker.answer_monitor(worker.now());
    }
  } catch (const ModelError&) {
    worker.note_error();  // if it came after a hold that was run through, earlier events have yet to run
  }
  worker.sweep_if_due([&](Event* event) { return worker.is_withdrawn(event); });
  return true;
}

}  // namespace

void run_sequential(Simulation& simulation) {
  Worker& worker = simulation.worker(0);
  // A hold that does not stop makes no event to look at.
  const bool is_watched = worker.witness() != nullptr || worker.traffic();
  // A chart needs its steps in order, and a checkpoint needs a time that nothing has passed.
  const RunOptions& options = simulation.options();
  const RunningThrough running_through(worker,
                                       !is_watched && options.report_file.empty() && !options.goes_on_after_pauses());
  worker.on_poll([&worker] { worker.answer_monitor(worker.now()); });
  do {
    if (worker.events().size() <= FewEvents::enough && !is_watched) FewEvents(worker).run();
  } while (run_many(worker));
  worker.on_poll(nullptr);
}

}  // namespace sim
