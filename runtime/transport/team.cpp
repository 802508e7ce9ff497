#include "runtime/transport/team.h"

#include "runtime/system/threads.h"
#include "runtime/transport/rank_transport.h"
#include "runtime/transport/thread_transport.h"

namespace sim {

void run_workers(Team& team, const std::function<void(Worker&, Transport&)>& task) {
  if (team.ranks != nullptr) return run_workers_of_rank(team, task);
  const ThreadTransports transports(team.size());
  const auto work = [&](int index) {
    Worker& worker = team[index];
    worker.attach_to_thread();
    task(worker, transports[index]);
    worker.counters()["wait_seconds"] += transports.seconds_waited(index);
  };
  run_on_threads(1, team.size(), work, [&] { work(0); });
}

}  // namespace sim
