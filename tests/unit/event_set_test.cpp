// The event set against a plain sorted one: under each shape of load that it treats differently, and under any mix of
// operations. RC_PARAMS="max_success=10000" tries more mixes.
#include "runtime/core/event_set.h"

#include <rapidcheck.h>

#include <catch2/catch.hpp>
#include <cfloat>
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

  Random random{Random::Seed(1), 1};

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

// Pushes a burst of events, pops some, and perhaps removes others.
struct Step {
  int pushes;
  double start;  // from the time of the last pop, unless that would be negative
  double spread;
  int distinct_times;
  unsigned phase;
  int pops;
  unsigned long removed_multiples;  // or 0
  unsigned long seed;
};

std::ostream& operator<<(std::ostream& out, const Step& step) {
  return out << "{push " << step.pushes << " at " << step.distinct_times << " times from " << step.start << " over "
             << step.spread << " in phase " << step.phase << ", pop " << step.pops << ", remove multiples of "
             << step.removed_multiples << ", seed " << step.seed << "}";
}

rc::Gen<Step> any_step() {
  using namespace rc::gen;
  const auto count = weightedOneOf<int>({{20, inRange(0, 4)}, {10, inRange(0, 100)}, {1, inRange(0, 5000)}});
  const auto span = element(0.0, 0.0, 1.0, 1.0, 0.001, 256.0, 1e9, DBL_EPSILON, DBL_TRUE_MIN);
  return build<Step>(
      set(&Step::pushes, count), set(&Step::spread, span), set(&Step::distinct_times, element(1, 2, 10, 1 << 30)),
      set(&Step::start,
          weightedOneOf<double>({{60, span}, {20, element(-0.5, -1e300)}, {1, element(DBL_MAX, HUGE_VAL)}})),
      set(&Step::phase, element(0U, 0U, 0U, 2U, 0xFFFEU, 0x10000U)), set(&Step::pops, count),
      set(&Step::removed_multiples, weightedElement<unsigned long>({{30, 0}, {1, 1}, {1, 2}, {1, 7}})),
      set(&Step::seed, arbitrary<unsigned long>()));
}

void follow_steps(const std::vector<Step>& steps) {
  std::deque<Event> storage;
  EventSet tested;
  std::vector<const Event*> sorted;  // with the first last
  const auto pop = [&] {
    RC_ASSERT(tested.first() == sorted.back());
    tested.pop();
    sorted.pop_back();
  };
  double now = 0;
  for (const Step& step : steps) {
    Random random(Random::Seed(step.seed), 1);
    for (int count = 0; count < step.pushes; ++count) {
      const double share = static_cast<double>(random.urand(0, step.distinct_times, "")) / step.distinct_times;
      Event& event = storage.emplace_back();
      static_cast<EventKey&>(event) = {std::max(0.0, now + step.start) + step.spread * share, random.bits() % 3,
                                       storage.size(), step.phase + static_cast<unsigned>(random.bits() % 3)};
      tested.push(&event);
      const auto is_later = [](const Event* a, const Event* b) { return b->key() < a->key(); };
      sorted.insert(std::upper_bound(sorted.begin(), sorted.end(), &event, is_later), &event);
    }
    for (int count = 0; count < step.pops && !sorted.empty(); ++count) {
      if (sorted.back()->time < DBL_MAX) now = sorted.back()->time;
      pop();
    }
    if (step.removed_multiples != 0) {
      const auto is_unwanted = [&](const Event* event) { return event->count % step.removed_multiples == 0; };
      tested.remove_if(is_unwanted);
      std::erase_if(sorted, is_unwanted);
    }
    RC_ASSERT(tested.size() == sorted.size());
    // A look may refill the run, so it is not always taken.
    if (step.seed % 2 != 0) RC_ASSERT(tested.first() == (sorted.empty() ? nullptr : sorted.back()));
  }
  while (!sorted.empty()) pop();
  RC_ASSERT(tested.first() == nullptr);
}

TEST_CASE("the event set agrees with a sorted list after any pushes, pops and removals") {
  CHECK(rc::check([] { follow_steps(*rc::gen::container<std::vector<Step>>(any_step())); }));
}

}  // namespace
}  // namespace sim
