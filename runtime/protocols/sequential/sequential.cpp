// One event at a time, in order: the definition of a model's result.
#include "runtime/protocols/protocols.h"
#include "runtime/protocols/sequential/decoupled_holds.h"
#include "runtime/protocols/sequential/monitoring.h"
#include "runtime/protocols/sequential/short_list.h"
#include "runtime/protocols/sequential/steps.h"
#include "runtime/transport/team.h"

namespace sim {
namespace {

constexpr int events_between_sweeps = 1024;

// With no short cut, for a run that is watched. Returns whether the run goes on.
bool run_plainly(Worker& worker) {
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
    worker.note_error();
  }
  return true;
}

[[gnu::noinline]] void execute_rare(Worker& worker, Event* event) { worker.execute_for_good(event); }

[[gnu::always_inline]] inline void execute_usual(Worker& worker, const Event& event, Entity& entity, EventKind kind) {
  EngineContext& context = worker.context();
  context.set_now(event);
  ++context.tally().executed;
  context.set_running_entity(&entity);
  worker.dispatch(event, entity, kind);
}

// The usual two kinds have calls of their own, which the processor predicts better.
[[gnu::always_inline]] inline void execute(Worker& worker, Event* event) {
  try {
    Entity* entity = worker.entities().find(event->target.id);
    if (entity == nullptr) return execute_rare(worker, event);
    if (event->kind == EventKind::timeout && entity->core.timer == event->count) {
      execute_usual(worker, *event, *entity, EventKind::timeout);
      worker.pool().release(event, sizeof(Event));
    } else if (event->kind == EventKind::message && !entity->core.ended && !worker.cancellations().has(*event)) {
      execute_usual(worker, *event, *entity, EventKind::message);
      worker.release(event);
    } else {
      return execute_rare(worker, event);
    }
    if (entity->core.ended) [[unlikely]]
      retire(worker, entity);
  } catch (const ModelError&) {
    worker.note_error();  // if it came after a decoupled hold, earlier events have yet to run
  }
}

// Events with no delay are drafts, and the later ones lie in a short list for as long as they fit. While those are very
// few, an entity that holds need not stop: if its timeout is next it goes straight on, and else the events before it
// run from inside its call.
class Sequential : QuietTime {
 public:
  Sequential(Worker& worker, const EngineOptions& options)
      : worker_(worker),
        steps_(worker, options.uses(Optimization::drafts)),
        uses_list_(options.uses(Optimization::short_list)) {
    is_engine_wanted = &monitor.is_calling;
    run_others = run_from_hold;
  }

  void run() {
    EngineContext& context = worker_.context();
    EventSet& events = worker_.events();
    while (!is_over_) {
      if (uses_list_ && static_cast<long>(events.size()) + context.scheduled().size() <= ShortList::most / 2) {
        run_from_list();
      } else {
        run_before(events, infinity);
      }
      worker_.sweep_if_due([this](const Event* event) { return worker_.is_withdrawn(*event); });
    }
    steps_.spill();
    context.take_scheduled([&](Event* event) { events.push(event); });
  }

  // A pause must end the quiet time too.
  [[gnu::cold]] void answer_monitor_at(double time) {
    answer_monitor(worker_, time);
    until = std::min(until, worker_.end().pause());
  }

 private:
  static constexpr long very_few = 6;

  void run_from_list() {
    EngineContext& context = worker_.context();
    list_.take_all_from(worker_.events());
    while (!is_over_ && list_.has_room_for(context.scheduled().size())) {
      context.set_quiet_time(quiet_time_ = list_.size() <= very_few ? this : nullptr);
      run_before(list_, infinity);
    }
    context.set_quiet_time(quiet_time_ = nullptr);
    list_.give_all_to(worker_.events());
  }

  // Returns whether nothing is left to run before the time. It may stop early, so that its caller can choose again.
  template <class Later>
  [[gnu::noinline]] bool run_before(Later& later, double time) {
    constexpr bool is_list = std::is_same_v<Later, ShortList>;
    Worker& worker = worker_;
    EngineContext& context = worker.context();
    const NextStep& next = context.next_step();
    for (int count = events_between_sweeps; count > 0; --count) {
      if constexpr (is_list) {
        if (!later.has_room_for(context.scheduled().size())) return false;
      }
      context.take_scheduled([&](Event* event) { later.push(event); });
      Event* event = later.first();
      if (!next.empty() && runs_drafts_before(event)) [[unlikely]]
        continue;
      const double bound = is_list ? minimum(time, worker.end().key().time) : worker.end().key().time;
      if (event == nullptr || !(event->time < bound)) [[unlikely]] {
        if (time < infinity && (event == nullptr || !(event->time < time))) return true;
        is_over_ = event == nullptr || worker.end().key() < event->key();
        if (is_over_) return false;
      }
      later.pop();
      if constexpr (is_list) {
        if (quiet_time_ != nullptr) {
          context.set_quiet_time(quiet_time_);
          until = minimum(later.first_time(), bound);
        }
      } else {
        worker.prefetch_entities();
      }
      if (is_monitor_calling()) [[unlikely]]
        answer_monitor_at(std::max(event->time, context.now()));
      steps_.follow(context, event->time, event->phase);
      execute(worker, event);

      // Most often, all else that happens at this time follows from this event.
      if (!next.empty() && !next.is_closed() && later.has_none_at(next.time)) {
        if constexpr (is_list) context.set_quiet_time(nullptr);
        steps_.run(worker, true);
      }
    }
    return false;
  }

  // Sees to the drafts, unless the first of the other events comes before them.
  [[gnu::noinline]] bool runs_drafts_before(const Event* first) {
    const NextStep& next = worker_.context().next_step();
    const bool is_alone = first == nullptr || first->time > next.time;
    if (!is_alone && first->phase < next.phase) return false;
    if (is_monitor_calling()) [[unlikely]]
      answer_monitor_at(std::max(next.time, worker_.context().now()));
    if (!is_alone && first->phase == next.phase) {
      steps_.spill();
    } else {
      worker_.context().set_quiet_time(nullptr);
      steps_.run(worker_, is_alone);
    }
    return true;
  }

  // Returns whether the end of a hold at this time is next. Only one entity at a time can stay in its call.
  [[gnu::always_inline]] bool catch_up_to(double time) {
    run_others = nullptr;
    until = run_before(list_, time) ? minimum(list_.first_time(), worker_.end().key().time) : 0;
    run_others = run_from_hold;
    worker_.context().next_step().close();  // any drafts that are left may have events of their own step beside them
    return time < until;
  }

  static bool run_from_hold(QuietTime& quiet, double time) {
    auto& self = static_cast<Sequential&>(quiet);
    Worker& worker = self.worker_;
    EngineContext& context = worker.context();
    const EngineContext::Bookmark bookmark = context.step_aside();
    if (is_monitor_calling()) [[unlikely]]
      self.answer_monitor_at(context.now());

    // Often the entity has only sent messages with no delay, and nothing else is due.
    NextStep& next = context.next_step();
    if (context.scheduled().empty() && time < self.until && !next.empty()) [[likely]] {
      context.set_quiet_time(nullptr);
      self.steps_.run(worker, true);
    }
    self.until = minimum(self.list_.first_time(), worker.end().key().time);
    const bool is_next = (time < self.until && context.scheduled().empty() && next.empty()) || self.catch_up_to(time);
    context.come_back(bookmark);
    context.set_quiet_time(&self);
    if (is_next) self.steps_.open(next);
    return is_next;
  }

  Worker& worker_;
  Steps steps_;
  bool uses_list_;
  bool is_over_ = false;
  QuietTime* quiet_time_ = nullptr;
  ShortList list_;
};

}  // namespace

void run_sequential(Team& team, const EngineOptions& options) {
  Worker& worker = team[0];
  const Instruments& instruments = worker.instruments();
  if (instruments.events != nullptr || instruments.commits != nullptr) {
    worker.context().on_poll([&] { answer_monitor(worker, worker.context().now()); });
    while (run_plainly(worker)) worker.sweep_if_due([&](const Event* event) { return worker.is_withdrawn(*event); });
  } else {
    // A chart needs its steps in order, and a checkpoint needs a time that nothing has passed.
    std::optional<DecoupledHolds> decoupled;
    if (instruments.charts == nullptr && !options.goes_on_after_pauses)
      decoupled.emplace(worker, options.counts_exactly);
    Sequential sequential(worker, options);
    worker.context().on_poll([&] { sequential.answer_monitor_at(worker.context().now()); });
    sequential.run();
  }
  worker.context().on_poll(nullptr);
}

}  // namespace sim
