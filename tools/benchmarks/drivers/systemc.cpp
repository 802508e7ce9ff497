// The yardstick's models on SystemC's kernel, with the yardstick's command line. They use method processes, which need
// no switch of stacks.
#define SC_INCLUDE_DYNAMIC_PROCESSES
#include <functional>
#include <systemc>

#include "models.h"

namespace {

using sc_core::sc_event;
using sc_core::sc_time;

std::uint64_t now() { return sc_core::sc_time_stamp().value(); }

template <class Action>
void whenever(const sc_event& event, Action action) {
  sc_core::sc_spawn_options options;
  options.spawn_method();
  options.dont_initialize();
  options.set_sensitivity(&event);
  sc_core::sc_spawn(action, nullptr, &options);
}

// An event holds only its earliest notification. This does the job of sc_event_queue, without its allocations.
class Inbox {
 public:
  const sc_event& arrival() const { return arrival_; }

  void post(std::uint64_t delay) {
    const bool is_earliest = times_.empty() || now() + delay < times_.top();
    times_.push(now() + delay);
    if (is_earliest) announce();
  }

  void take() {
    times_.pop();
    if (!times_.empty()) announce();
  }

 private:
  void announce() { arrival_.notify(sc_time::from_value(times_.top() - now())); }

  sc_event arrival_;
  std::priority_queue<std::uint64_t, std::vector<std::uint64_t>, std::greater<>> times_;
};

void phold(int count, int population, double remote, double least, double duration) {
  Phold model(count, remote, least);
  std::vector<Inbox> inboxes(count);
  for (int node = 0; node < count; node++) {
    for (int i = 0; i < population; i++) inboxes[node].post(model.delay(node));
    whenever(inboxes[node].arrival(), [&, node] {
      inboxes[node].take();
      const int next = model.hop(node);
      inboxes[next].post(model.delay(node));
    });
  }
  sc_core::sc_start(sc_time::from_value(to_ticks(duration)));
  model.report();
}

void mm1(long customers) {
  SingleServer model(customers);
  sc_event arrival;
  sc_event departure;
  whenever(arrival, [&] {
    model.arrive(now());
    if (model.expects_more()) arrival.notify(sc_time::from_value(model.gap()));
    if (model.present() == 1) departure.notify(sc_time::from_value(model.service()));
  });
  whenever(departure, [&] {
    model.depart(now());
    if (model.present() > 0) departure.notify(sc_time::from_value(model.service()));
  });
  arrival.notify(sc_time::from_value(model.gap()));
  sc_core::sc_start();
  model.report();
}

}  // namespace

int sc_main(int argc, char** argv) { return run_chosen_model(argc, argv, phold, mm1); }
