#include "runtime/protocols/trial.h"

#include <fcntl.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>

#include "runtime/core/text.h"
#include "runtime/core/worker.h"

namespace sim {
namespace {

using Seconds = std::chrono::duration<double>;

constexpr Seconds shortest_trial{0.1};

// So short a trial is noisy, and a second core should buy something.
constexpr double least_gain = 1.1;

struct Trial {
  double seconds = 0;
  double reached = 0;  // in simulated time, if it ran out of real time
  bool finished = false;
};

// For the signal handler, in the copy.
int result_pipe = -1;
const Worker* watched = nullptr;

[[noreturn]] void hand_in(const Trial& trial) { _exit(write(result_pipe, &trial, sizeof trial) < 0 ? 1 : 0); }

void set_alarm(Seconds budget) {
  struct sigaction action {};
  action.sa_handler = [](int) { hand_in({.reached = watched != nullptr ? watched->now() : 0}); };
  sigaction(SIGALRM, &action, nullptr);
  const long microseconds = std::chrono::duration_cast<std::chrono::microseconds>(budget).count();
  const itimerval timer{{}, {microseconds / 1'000'000, microseconds % 1'000'000}};
  setitimer(ITIMER_REAL, &timer, nullptr);
}

[[noreturn]] void run_copy(Simulation& simulation, const Protocol& protocol, Seconds budget, double until) {
  const int nowhere = open("/dev/null", O_RDWR);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) dup2(nowhere, stream);
  try {
    distribute_for(protocol, simulation);
  } catch (const UsageError&) {  // the real run reports it
    hand_in({});
  }
  for (int index = 0; index < simulation.worker_count(); ++index) {
    simulation.worker(index).mute();
    if (until != infinity) simulation.worker(index).lower_end(end_of(until));
  }
  if (simulation.worker_count() == 1) watched = &simulation.worker(0);
  set_alarm(budget);
  const auto started = std::chrono::steady_clock::now();
  protocol.run(simulation);
  hand_in({Seconds(std::chrono::steady_clock::now() - started).count(), until, true});
}

// A trial that cannot start, or dies, has not finished and has reached nothing.
Trial try_out(Simulation& simulation, const Protocol& protocol, Seconds budget, double until) {
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) return {};
  const pid_t copy = fork();
  if (copy == 0) {
    result_pipe = ends[1];
    run_copy(simulation, protocol, budget, until);
  }
  close(ends[1]);
  Trial trial;
  if (read(ends[0], &trial, sizeof trial) != sizeof trial) trial = {};
  close(ends[0]);
  if (copy > 0) waitpid(copy, nullptr, 0);
  return trial;
}

struct Verdict {
  const Protocol* protocol;
  std::string reason;
};

Verdict decide(Simulation& simulation, Seconds setup_time) {
  const Protocol& sequential = choose_protocol("sequential", simulation);
  if (simulation.options().threads == 1) return {&sequential, "there is one thread"};
  simulation.output().finish();
  const Seconds budget = std::max(shortest_trial, 4 * setup_time);
  const Trial alone = try_out(simulation, sequential, budget, infinity);
  if (alone.finished) return {&sequential, "the run is too short to gain from threads"};

  Verdict verdict{&sequential, "no parallel protocol was faster in a trial up to time " + number_text(alone.reached)};
  Seconds to_beat = budget / least_gain;
  for (const std::string_view name : {"conservative", "optimistic"}) {
    const Protocol& protocol = choose_protocol(name, simulation);
    const Trial trial = alone.reached > 0 ? try_out(simulation, protocol, to_beat, alone.reached) : Trial{};
    if (!trial.finished) continue;
    to_beat = Seconds(trial.seconds) + std::chrono::microseconds(1);
    verdict = {
        &protocol,
        std::string(view(format("it was %.1f times as fast as sequential in a trial up to time ", budget / to_beat))) +
            number_text(alone.reached)};
  }
  return verdict;
}

}  // namespace

const Protocol& choose_by_trial(Simulation& simulation, Seconds setup_time) {
  if (simulation.worker(0).error()) return choose_protocol("sequential", simulation);
  const auto [protocol, reason] = decide(simulation, setup_time);
  std::fprintf(stderr, "%s: note: --protocol auto chose %s: %s\n", simulation.model().name,
               std::string(protocol->name).c_str(), reason.c_str());
  return *protocol;
}

}  // namespace sim
