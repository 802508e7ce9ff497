// The clinic as a careful programmer would write it with no simulator: a binary heap, queues, the same statistics.
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <queue>
#include <vector>

namespace {
uint64_t state = 1;
double uniform() {
  uint64_t z = state += 0x9e3779b97f4a7c15;
  z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
  z = (z ^ z >> 27) * 0x94d049bb133111eb;
  return static_cast<double>((z ^ z >> 31) >> 11) * 0x1p-53;
}
double expon(double mean) { return -mean * std::log(1 - uniform()); }

struct Patient {
  double came, queued;
};
struct Event {
  double time, came;
  int clinic, stage;  // stage -1 is an arrival
  bool operator<(const Event& other) const { return time > other.time; }
};
struct Pool {
  int spare;
  double mean;
  std::deque<Patient> line[2]{};
  double last = 0, idle_area = 0, queue_area = 0, waited = 0;
  void account(double now) {
    idle_area += spare * (now - last);
    queue_area += static_cast<double>(line[0].size() + line[1].size()) * (now - last);
    last = now;
  }
};
struct Clinic {
  long to_come;
  Pool pools[4]{{2, 1.6}, {3, 2.4}, {10, 8.5}, {4, 5}};
};
}  // namespace

int main(int, char** argv) {
  const long patients = std::atol(argv[1]), count = std::atol(argv[2]);
  std::vector<Clinic> clinics(count, {patients / count});
  std::priority_queue<Event> events;
  for (int i = 0; i < count; ++i) events.push({expon(1), 0, i, -1});
  long served = 0;
  double stays = 0, waits = 0;
  while (!events.empty()) {
    const Event event = events.top();
    events.pop();
    const double now = event.time;
    Clinic& clinic = clinics[event.clinic];
    const double came = event.stage < 0 ? now : event.came;
    if (event.stage < 0) {
      if (--clinic.to_come > 0) events.push({now + expon(1), 0, event.clinic, -1});
    } else {
      Pool& pool = clinic.pools[event.stage];
      pool.account(now);
      auto& line = pool.line[!pool.line[1].empty()];
      if (line.empty()) {
        ++pool.spare;
      } else {
        pool.waited += now - line.front().queued;
        events.push({now + expon(pool.mean), line.front().came, event.clinic, event.stage});
        line.pop_front();
      }
    }
    const int stage = event.stage + 1;
    if (stage == 4 || (stage == 3 && uniform() >= 0.6)) {
      ++served;
      stays += now - came;
      continue;
    }
    Pool& pool = clinic.pools[stage];
    pool.account(now);
    const bool urgent = stage == 2 && uniform() < 0.2;
    if (pool.spare > 0) {
      --pool.spare;
      events.push({now + expon(pool.mean), came, event.clinic, stage});
    } else {
      pool.line[urgent].push_back({came, now});
    }
  }
  for (const Clinic& clinic : clinics)
    for (const Pool& pool : clinic.pools) waits += pool.waited;
  const auto all = static_cast<double>(served);
  std::printf("served = %ld\nmean stay = %.10g\nmean wait = %.10g\n", served, stays / all, waits / all);
}
