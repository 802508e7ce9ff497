// A worker's way from set-up, through the legs of the run, to wrap-up.
#include <algorithm>

#include "runtime/core/monitor.h"
#include "runtime/core/worker.h"

namespace sim {

void Worker::run_setup() {
  attach_to_thread();
  const Model& model = simulation_.model();
  const Ename driver{driver_rank, driver_rank, Ename::placed_in_setup};
  Event& start = *new (pool_.allocate(sizeof(Event) + payloads_[model.driver].size))
                     Event{{}, model.driver, EventKind::start, 0, driver};
  new (start.payload()) Birth{driver_rank};
  try {
    model.initialize_globals(*this);
    execute_for_good(&start);
  } catch (const ModelError&) {
    record_error();
  }
}

void Worker::disown_driver() {
  if (Entity* driver = find(driver_rank)) destroy_entity(driver, false);
  definite_timeout_ = nullptr;
  cancelled_.clear();
  executed_ = 0;
}

void Worker::begin_run() {
  set_founders();
  phase_ = Phase::run;
  sweep_at_ = std::max(fewest_events_to_sweep, 2 * founder_count_);
  if (!simulation_.options().placement_output.empty()) traffic_.emplace(founder_count_);
}

void Worker::begin_leg(const EventKey& stop, double pause) {
  end_ = simulation_.limit();
  stop_at(stop);
  pause_ = infinity;
  pause_at(pause);
}

void Worker::pause_at(double time) {
  pause_ = std::min(pause_, time);
  lower_end(end_of(time));
  quiet_until_ = std::min(quiet_until_, time);
}

void Worker::answer_monitor(double time) {
  monitor.is_calling = false;
  monitor.note_progress(now(), executed_ + holds_passed_);
  if (monitor.wants_pause) pause_at(time);
}

void Worker::begin_wrap_up(double time) {
  attach_to_thread();
  phase_ = Phase::wrap_up;
  careful_ = true;
  holding_output_ = undoable_ = speculative_ = false;
  poll_handler_ = nullptr;
  now_ = EventKey{time};
}

void Worker::wrap_up(Entity& entity) {
  const auto run_section = [&](void (*section)(Entity&, Context&)) {
    try {
      if (section != nullptr) section(entity, *this);
    } catch (const Terminated&) {  // the section is over, and that is all
    }
  };
  entity_ = &entity.core;
  if (!entity.core.ended) run_section(type_of(entity).end_simulation);
  run_section(type_of(entity).finalize);
}

void Worker::report_observations() {
  entity_ = nullptr;
  simulation_.output().observations().report(*this);
}

void Worker::discard_events() {
  take_scheduled([this](Event* event) { release(event); });
  events_.remove_if([this](Event* event) {
    release(event);
    return true;
  });
}

void Worker::discard_everything() {
  // Plain bytes go with their pools.
  const auto owns_memory = [](const ValueType& type) { return type.destroy != nullptr; };
  if (clusters_.empty() && std::ranges::none_of(simulation_.payloads_, owns_memory) &&
      std::ranges::none_of(simulation_.model().entities, owns_memory, &EntityType::state)) {
    return;
  }
  undoable_ = false;
  discard_events();
  while (!latecomers_.empty()) destroy_entity(latecomers_.begin()->second, false);
  for (Rank rank = 0; rank < founder_count_; ++rank) {
    if (founders_[rank] != nullptr) destroy_entity(founders_[rank], false);
  }
  for (const auto& [root, cluster] : clusters_) release_value(simulation_.model().cluster.state, cluster, pool_);
}

}  // namespace sim
