#include "runtime/protocols/sequential/few_events.h"

#include "runtime/protocols/sequential/monitoring.h"

namespace sim {
namespace {

// For an event that is known to reach its entity.
[[gnu::always_inline]] inline void execute_plain(Worker& worker, const Event& event, Entity& entity, EventKind kind) {
  EngineContext& context = worker.context();
  context.set_now(event);
  ++context.tally().executed;
  context.set_running_entity(&entity);
  worker.dispatch(event, entity, kind);
}

[[gnu::noinline]] void execute_rare(Worker& worker, Event* event) { worker.execute_for_good(event); }

[[gnu::noinline]] void retire(Worker& worker, Entity* entity) {
  worker.entities().retire(entity, worker.entities().leave_cluster(*entity));
}

}  // namespace

FewEvents::FewEvents(Worker& worker) : worker_(worker) {
  is_engine_wanted = &monitor.is_calling;
  list_[0] = {infinity, nullptr};
}

void FewEvents::answer_monitor_at(double time) {
  answer_monitor(worker_, time);
  until = std::min(until, worker_.end().pause());
}

[[gnu::always_inline]] inline void FewEvents::insert(Event* event) {
  const double time = event->time;
  Entry* hole = ++first_;
  for (; hole[-1].time <= time; --hole) {
    if (!(hole[-1].time < time) && (hole[-1].event == nullptr || event->key() < hole[-1].event->key())) break;
    hole->time = hole[-1].time;
    hole->event = hole[-1].event;
  }
  *hole = {time, event};
}

// The usual two kinds have calls of their own, which the processor predicts better.
[[gnu::always_inline]] inline void FewEvents::execute(Worker& worker, Event* event) {
  if (is_monitor_calling()) [[unlikely]]
    answer_monitor_at(event->time);
  try {
    Entity* entity = worker.entities().find(event->target.id);
    if (entity == nullptr || entity->core.ended || !worker.cancellations().empty()) return execute_rare(worker, event);
    if (event->kind == EventKind::message) [[likely]] {
      execute_plain(worker, *event, *entity, EventKind::message);
      worker.release(event);
    } else if (event->kind == EventKind::timeout && entity->core.timer == event->count) {
      execute_plain(worker, *event, *entity, EventKind::timeout);
      worker.pool().release(event, sizeof(Event));
    } else {
      return execute_rare(worker, event);
    }
    if (entity->core.ended) [[unlikely]]
      retire(worker, entity);
  } catch (const ModelError&) {
    worker.note_error();
  }
}

// Returns the time before which nothing is then left to run.
[[gnu::noinline]] double FewEvents::run_before(double time) {
  Worker& worker = worker_;
  while (worker.context().scheduled().size() <= &list_.back() - first_) {
    worker.context().take_scheduled([this](Event* event) { insert(event); });
    const double end = worker.end().key().time;
    Event* event = first_->event;
    if (!(first_->time < time) || (first_->time >= end && worker.end().key() < event->key()))
      return std::min(first_->time, end);
    --first_;
    until = std::min(first_->time, std::min(time, end));
    execute(worker, event);
  }
  return 0;
}

void FewEvents::run() {
  EventSet& events = worker_.events();
  for (; events.size() != 0; events.pop()) insert(events.first());
  run_others = run_from_hold;
  worker_.context().set_quiet_time(this);
  run_before(infinity);
  worker_.context().set_quiet_time(nullptr);
  for (; first_ != list_.data(); --first_) events.push(first_->event);
}

// Only one entity at a time can stay in its call.
bool FewEvents::run_from_hold(QuietTime& quiet, double time) {
  auto& self = static_cast<FewEvents&>(quiet);
  Worker& worker = self.worker_;
  EngineContext& context = worker.context();
  EngineContext::Bookmark bookmark = context.step_aside();
  self.run_others = nullptr;

  // Often the entity has just sent one message, which is next, and need not pass through the list.
  const double next = self.first_->time;
  if (context.scheduled().size() == 1) [[likely]] {
    Event* only = context.scheduled()[0];
    self.until = std::min(next, std::min(time, worker.end().key().time));
    if (only->time < self.until) [[likely]] {
      context.take_scheduled([](const Event*) {});
      self.execute(worker, only);
    }
  } else if (is_monitor_calling()) {
    self.answer_monitor_at(context.now());
  }
  const double until =
      context.scheduled().empty() && time < next ? std::min(next, worker.end().key().time) : self.run_before(time);

  self.until = until;
  self.run_others = run_from_hold;
  context.come_back(bookmark);
  return time < until;
}

}  // namespace sim
