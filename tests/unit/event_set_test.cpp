// The event set against a plain sorted set, under each shape of load that it treats differently.
#include "runtime/core/event_set.h"

#include <catch2/catch.hpp>
#include <cmath>
#include <deque>
#include <set>

#include "runtime/model/random.h"

namespace sim {
namespace {

class Pair {
 public:
  void push(double time, unsigned phase) {
    Event& event = storage_.emplace_back();
    static_cast<EventKey&>(event) = {time, random.bits() % 5, storage_.size(), phase};
    tested_.push(&event);
    expected_.insert(event.key());
  }

  EventKey pop() {
    const Event* first = tested_.first();
    if (first == nullptr || !(first->key() == *expected_.begin()))
      FAIL("wrong event after " << storage_.size() << " pushes");
    tested_.pop();
    return expected_.extract(expected_.begin()).value();
  }

  void push_after(const EventKey& now, double delay) {
    push(now.time + delay, now.time + delay > now.time ? 0 : now.phase + 2);
  }

  void remove_every_third() {
    tested_.remove_if([](const Event* event) { return event->count % 3 == 0; });
    std::erase_if(expected_, [](const EventKey& key) { return key.count % 3 == 0; });
  }

  void drain() {
    CHECK(tested_.size() == expected_.size());
    while (!expected_.empty()) pop();
    CHECK(tested_.first() == nullptr);
  }

  Random random{1, 1};

 private:
  std::deque<Event> storage_;
  EventSet tested_;
  std::set<EventKey> expected_;
};

TEST_CASE("the event set gives events in the order of their keys") {
  const int population = GENERATE(1, 7, 40, 5000);
  const int shape = GENERATE(range(0, 5));
  Pair pair;
  const auto delay = [&]() -> double {
    if (shape == 0) return pair.random.expon(1);
    if (shape == 1) return std::floor(pair.random.uniform(0, 3));
    if (shape == 2) return std::pow(10, pair.random.uniform(-6, 6));
    if (shape == 3) return pair.random.bernoulli(0.02) ? 1e6 : pair.random.expon(1e-3);
    return pair.random.bernoulli(0.999) ? 0 : 1;
  };
  for (int count = 0; count < population; ++count) pair.push(delay(), 0);
  for (int count = 0; count < 20000; ++count) pair.push_after(pair.pop(), delay());
  pair.drain();
}

TEST_CASE("the event set keeps its order with very many ties, and very many events in one bucket") {
  Pair pair;
  for (int count = 0; count < 200000; ++count) pair.push(0, 2);
  for (int count = 0; count < 250000; ++count) pair.push_after(pair.pop(), count % 3 == 0 ? 1 : pair.random.unit());
  pair.drain();
}

TEST_CASE("the event set takes events from the past, as after a rollback") {
  Pair pair;
  for (int count = 0; count < 3000; ++count) pair.push(pair.random.uniform(0, 10), 0);
  for (int round = 0; round < 40; ++round) {
    EventKey now;
    for (int count = 0; count < 300; ++count) pair.push_after(now = pair.pop(), pair.random.expon(5));
    for (int count = 0; count < round * 10; ++count) pair.push(now.time * pair.random.unit(), 0);
    if (round % 10 == 9) pair.remove_every_third();
  }
  pair.drain();
}

}  // namespace
}  // namespace sim
