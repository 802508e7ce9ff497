// The step that running ahead is made of.
#pragma once

#include "runtime/core/worker.h"

namespace sim {

// Resumes the entity as of its timeout, and leaves the worker's own time and the timeout as they were.
inline void run_before_its_time(Worker& worker, const Event& timeout, Entity& entity) {
  EngineContext& context = worker.context();
  const EventKey& key = context.now_key();
  const EventKey now{key.time, key.sender, key.count, key.phase};
  const double last_activity = context.tally().last_activity;
  context.set_now(timeout);
  context.set_running_entity(&entity);
  context.set_ahead(true);
  try {
    if (EventWatcher* watcher = worker.instruments().events) {
      watcher->dispatch(timeout, entity);
    } else {
      worker.dispatch(timeout, entity, EventKind::timeout);
    }
    entity.core.timer = timeout.count;
  } catch (const ModelError&) {
    worker.record_error();
  } catch (const Abandoned&) {  // the run ends before the hold does
  }
  context.set_ahead(false);
  context.tally().last_activity = last_activity;
  context.set_now(now);
}

}  // namespace sim
