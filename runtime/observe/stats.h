// The file that --stats writes.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/core/counters.h"

namespace sim {

// How a run went.
struct RunFigures {
  std::string_view algorithm;
  int ranks;
  std::uint64_t seed;
  double end_time;
  double wall_seconds;
  std::string_view reason;  // why it was not run plainly as asked, if it was not
  Counters totals;
  std::vector<Counters> workers;  // of all ranks

  // Fills in the last two. 'by_thread' is empty unless workers moved between threads, and then stands for them.
  void count(std::vector<Counters> by_worker, const std::vector<Counters>& by_thread);
};

std::string stats_json(const RunFigures& figures);

}  // namespace sim
