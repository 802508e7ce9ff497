#include "runtime/protocols/sequential/parts.h"

#include <deque>

#include "runtime/protocols/counted_events.h"
#include "runtime/protocols/event_loop.h"
#include "runtime/protocols/long_event.h"
#include "runtime/system/monitor.h"

namespace sim {
namespace {

class Part : public EventLoopHost {
 public:
  Part(Worker& own, const EngineOptions& options)
      : worker(own), counted(options.counts_exactly), loop_(own, *this, options) {}

  EventKey first_key() const {
    const Event* first = worker.events().first();
    return first != nullptr ? first->key() : never;
  }

  void take_turn() {
    worker.attach_to_thread();
    is_running = true;
    try {
      loop_.run_before(infinity, 1);
    } catch (const Abandoned&) {  // it was past an error of another's
    }
    is_running = false;
  }

  [[gnu::always_inline]] void count(const EventKey& key) { counted.add(key); }
  void take_error() { worker.record_error(); }

  [[gnu::always_inline]] bool file(auto keep) {
    worker.context().take_scheduled(keep);
    return true;
  }

  Worker& worker;
  CountedEvents counted;
  LongEvent long_event;
  bool is_running = false;

 private:
  EventLoop<Part> loop_;
};

class Parts {
 public:
  Parts(Team& team, const EngineOptions& options) : end_(team[0].end().key()) {
    for (const auto& worker : team.workers) {
      worker->attach_to_thread();
      Part& part = parts_.emplace_back(*worker, options);
      worker->output().set_holding(true);
      worker->memory().defer_shortage(true);
      worker->context().on_poll([this, &part] { poll(part); });
    }
  }

  // A round gives a turn to each part that is no further on than the slowest gets in its own.
  void run() {
    while (Part* slowest = commit()) {
      take_turn(*slowest);
      const EventKey reached = slowest->first_key();
      for (Part& part : parts_) {
        if (&part != slowest && part.first_key() < reached) take_turn(part);
      }
    }
    for (Part& part : parts_) {
      part.worker.memory().defer_shortage(false);
      part.worker.memory().report_shortage(end_);
      part.worker.context().on_poll(nullptr);
      part.counted.take_back_past_end(part.worker);
    }
  }

 private:
  void take_turn(Part& part) {
    part.worker.end().lower_to(end_);
    if (part.first_key() <= end_) part.take_turn();
    end_ = std::min(end_, part.worker.end().key());
  }

  // Returns the part with the first event, or null at the end.
  Part* commit() {
    Part& slowest = *std::ranges::min_element(parts_, std::less(), &Part::first_key);
    const EventKey first = slowest.first_key();
    if (monitor.wants_pause && first <= end_) {
      for (Part& part : parts_) part.worker.end().pause_at(first.time);
      end_ = std::min(end_, end_of(first.time));
    }
    const bool has_output = std::ranges::any_of(parts_, [](Part& part) { return part.worker.output().held() != 0; });
    unsigned long executed = 0;
    for (Part& part : parts_) {
      part.worker.end().lower_to(end_);
      if (has_output) part.worker.output().release(first, end_);
      part.counted.forget_before(first, end_);
      executed += part.worker.context().tally().executed;
    }
    monitor.note_progress(std::min(first.time, end_.time), executed);
    return first <= end_ ? &slowest : nullptr;
  }

  // An event that seems not to end may lie beyond an error that another part has yet to meet.
  void poll(Part& stuck) {
    const EventKey running = stuck.worker.context().now_key();
    if (stuck.long_event.seems_stuck(running)) {
      for (Part& part : parts_) {
        while (!part.is_running && part.first_key() < running && part.first_key() <= end_) take_turn(part);
      }
      stuck.worker.attach_to_thread();
    }
    if (running <= end_) return;
    stuck.worker.end().lower_to(end_);
    throw Abandoned{};
  }

  std::deque<Part> parts_;
  EventKey end_;
};

}  // namespace

void run_parts_in_turn(Team& team, const EngineOptions& options) {
  Parts(team, options).run();
  team[0].attach_to_thread();
  double events = 0;
  for (const auto& worker : team.workers) events += static_cast<double>(worker->context().tally().executed);
  team.thread_counters = {{{"events", events}, {"parts", team.size()}}};
}

}  // namespace sim
