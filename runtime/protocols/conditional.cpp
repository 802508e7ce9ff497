// The conditional-event protocol. In each round every worker offers the earliest key at which it could affect another,
// and all run up to the least offer. Whatever an event schedules lies in a later step, so even with no lookahead the
// first instant is safe, and there is no deadlock.
#include <cmath>

#include "runtime/protocols/protocols.h"
#include "runtime/transport/mail.h"
#include "runtime/transport/thread_transport.h"

namespace sim {
namespace {

// A window should repay its round, yet not be so long that much output is held or an error goes unnoticed.
constexpr unsigned long fewest_events_in_window = 1 << 13;
constexpr unsigned long most_events_in_window = 1 << 16;
constexpr unsigned long events_between_checks = 1024;

// No event that is scheduled at 'key' with at least this delay comes before the result.
EventKey earliest_effect(const EventKey& key, double delay) {
  const double time = key.time + delay;
  if (time == infinity) return never;
  return time > key.time ? EventKey{time} : EventKey{key.time, 0, 0, 2 * (key.step() + 1)};
}

class Conditional {
 public:
  Conditional(Worker& worker, Transport& transport)
      : worker_(worker),
        transport_(transport),
        mail_(worker, transport),
        one_at_a_time_(worker.simulation().model().calls_stop),
        counts_exactly_(!worker.simulation().options().stats_file.empty()) {}

  void run() {
    worker_.hold_output();
    worker_.on_poll([this] {
      if (transport_.announced_end() < worker_.now_key()) throw Abandoned{};
    });
    unsigned long rounds = 0;
    for (;; ++rounds) {
      const Summary own = exchange();
      const Summary all = transport_.reduce(own);
      worker_.lower_end(all.end);
      if (all.has_output) worker_.release_output_before(all.first);
      if (all.end < all.first) break;
      run_round(all, own.first == all.first);
    }
    // An error may have cut the last window short on another worker.
    for (const EventKey& key : counted_) worker_.executed() -= worker_.end() < key ? 1 : 0;
    worker_.counters()["rounds"] = static_cast<double>(rounds);
  }

 private:
  Summary exchange() {
    mail_.flush();
    transport_.reduce({});
    mail_.collect([this](Event* event) { admit(event); }, [](const Event&) {});
    mail_.restart_earliest_posted();

    Summary own{.end = worker_.end(), .busiest = ran_, .has_output = worker_.has_held_output()};
    if (const Event* first = worker_.events().first()) {
      own.first = first->key();
      own.effect = earliest_effect(own.first, worker_.lookahead());
    }
    return own;
  }

  void admit(Event* event) {
    if (event->key() < worker_.now_key() && event->key() <= worker_.end()) {
      fatal("a message came too late for the conservative protocol, which is a fault in simc");
    }
    worker_.admit(event);
  }

  // Every worker works out the same window, from the same summaries.
  EventKey window_end(const Summary& all) {
    if (one_at_a_time_) return all.first;
    if (all.busiest > most_events_in_window) {
      width_ /= 2;
    } else if (all.busiest < fewest_events_in_window && width_was_the_bound_) {
      width_ = std::max(2 * width_, all.first.time - window_start_);
    }
    window_start_ = all.first.time;
    const EventKey by_width = earliest_effect(all.first, width_);
    width_was_the_bound_ = by_width < all.effect;
    return std::min(by_width, all.effect);
  }

  void run_round(const Summary& all, bool has_first) {
    const EventKey window = window_end(all);
    ran_ = 0;
    counted_.clear();
    try {
      run_while([&](const Event& event) { return event.key() < window; });
      // What comes before everything on the other workers, and before all that is on its way to them, is safe too.
      if (has_first) {
        const unsigned long most = ran_ + fewest_events_in_window / 2;
        run_while([&](const Event& event) {
          return event.key() < all.second && event.key() < mail_.earliest_posted() && ran_ < most;
        });
      }
    } catch (const ModelError& error) {
      worker_.record_error(error);
      transport_.announce_end(worker_.end());
    } catch (const Abandoned&) {
      worker_.lower_end(transport_.announced_end());
    }
  }

  template <class IsSafe>
  void run_while(IsSafe is_safe) {
    EventSet& events = worker_.events();
    for (Event* event = events.first(); event != nullptr && is_safe(*event) && event->key() <= worker_.end();
         event = events.first()) {
      events.pop();
      if (counts_exactly_) {
        execute_and_count(event);
      } else {
        worker_.execute_for_good(event);
      }
      worker_.take_scheduled([this](Event* scheduled) { route(scheduled); });
      ++ran_;
      if (++ran_ever_ % events_between_checks == 0) {
        worker_.lower_end(transport_.announced_end());
        worker_.sweep_if_due([this](Event* pending) { return worker_.is_withdrawn(pending); });
      }
    }
  }

  void execute_and_count(Event* event) {
    const unsigned long before = worker_.executed();
    counted_.push_back(event->key());
    worker_.execute_for_good(event);
    if (worker_.executed() == before) counted_.pop_back();
  }

  void route(Event* event) {
    const int destination = mail_.worker_of(*event);
    if (destination == worker_.index()) return worker_.admit(event);
    mail_.post(destination, *event);
    worker_.release(event);
  }

  Worker& worker_;
  Transport& transport_;
  Mail mail_;
  bool one_at_a_time_;  // any event may be the last, and wrap-up must see nothing of those after it
  bool counts_exactly_;
  std::vector<EventKey> counted_;  // in this round
  unsigned long ran_ = 0;          // in this round
  unsigned long ran_ever_ = 0;
  double width_ = 0;
  double window_start_ = 0;
  bool width_was_the_bound_ = true;
};

}  // namespace

void run_conditional(Simulation& simulation) {
  run_workers(simulation, [](Worker& worker, Transport& transport) { Conditional(worker, transport).run(); });
}

}  // namespace sim
