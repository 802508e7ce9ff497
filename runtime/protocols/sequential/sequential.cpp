// One event at a time, in order: the definition of a model's result.
#include "runtime/protocols/protocols.h"
#include "runtime/protocols/sequential/decoupled_holds.h"
#include "runtime/protocols/sequential/few_events.h"
#include "runtime/protocols/sequential/monitoring.h"
#include "runtime/transport/team.h"

namespace sim {
namespace {

// Returns whether the run goes on.
bool run_many(Worker& worker) {
  constexpr int events_between_sweeps = 1024;
  EventSet& events = worker.events();
  try {
    for (int count = 0; count < events_between_sweeps; ++count) {
      worker.context().take_scheduled([&](Event* scheduled) { events.push(scheduled); });
      Event* event = events.first();
      if (event == nullptr || worker.end().key() < event->key()) return false;
      events.pop();
      worker.execute_for_good(event);
      if (is_monitor_calling()) answer_monitor(worker, worker.context().now());
    }
  } catch (const ModelError&) {
    worker.note_error();  // if it came after a decoupled hold, earlier events have yet to run
  }
  worker.sweep_if_due([&](const Event* event) { return worker.is_withdrawn(*event); });
  return true;
}

}  // namespace

void run_sequential(Team& team, const EngineOptions& options) {
  Worker& worker = team[0];
  const Instruments& instruments = worker.instruments();
  // A hold that does not stop makes no event to look at.
  const bool is_watched = instruments.events != nullptr || instruments.commits != nullptr;
  // A chart needs its steps in order, and a checkpoint needs a time that nothing has passed.
  std::optional<DecoupledHolds> decoupled;
  if (!is_watched && instruments.charts == nullptr && !options.goes_on_after_pauses)
    decoupled.emplace(worker, options.counts_exactly);

  FewEvents few_events(worker);
  worker.context().on_poll([&] { few_events.answer_monitor_at(worker.context().now()); });
  do {
    if (worker.events().size() <= FewEvents::enough && !is_watched) few_events.run();
  } while (run_many(worker));
  worker.context().on_poll(nullptr);
}

}  // namespace sim
