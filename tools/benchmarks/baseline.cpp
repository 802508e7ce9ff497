// The yardstick: phold.sim and mm1.sim as a careful programmer would write them with no simulator at all.
// A binary heap, no tie-breaking, no checks. Build: c++ -O3 -std=c++20 baseline.cpp -o baseline
//   baseline phold NODES POPULATION REMOTE LEAST DURATION
//   baseline mm1 CUSTOMERS
#include <cstdio>
#include <queue>
#include <vector>

#include "hand_written.h"

namespace {

struct Event {
  double time;
  int target;
  bool operator<(const Event& other) const { return time > other.time; }
};

void phold(int count, int population, double remote, double least, double duration) {
  struct Node {
    Random random;
    long hops;
  };
  std::vector<Node> nodes(count);
  std::priority_queue<Event> events;
  for (int n = 0; n < count; n++) {
    nodes[n].random.state = n * 0xd1342543de82ef95;
    for (int i = 0; i < population; i++) events.push({least + nodes[n].random.exponential(1), n});
  }
  while (events.top().time <= duration) {
    const Event event = events.top();
    events.pop();
    Node& node = nodes[event.target];
    node.hops++;
    const int next = node.random.uniform() < remote ? static_cast<int>(node.random.uniform() * count) : event.target;
    events.push({event.time + least + node.random.exponential(1), next});
  }
  long total = 0;
  for (const Node& node : nodes) total += node.hops;
  std::printf("hops = %ld\n", total);
}

void mm1(long customers) {
  enum { arrival, departure };
  Random arrivals{1}, services{0xd1342543de82ef95};
  std::priority_queue<Event> events;
  std::queue<double> line;
  long arrived = 0;
  double stay = 0;
  events.push({arrivals.exponential(1 / 0.9), arrival});
  while (!events.empty()) {
    const Event event = events.top();
    events.pop();
    if (event.target == arrival) {
      line.push(event.time);
      if (++arrived < customers) events.push({event.time + arrivals.exponential(1 / 0.9), arrival});
      if (line.size() > 1) continue;
    } else {
      stay += event.time - line.front();
      line.pop();
      if (line.empty()) continue;
    }
    events.push({event.time + services.exponential(1), departure});
  }
  std::printf("served = %ld\nmean stay = %.10g\n", customers, stay / static_cast<double>(customers));
}

}  // namespace

int main(int argc, char** argv) { return run_chosen_model(argc, argv, phold, mm1); }
