#include "runtime/simulation/trial.h"

#include <fcntl.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>

#include "runtime/model/text.h"
#include "runtime/system/exit.h"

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
const Context* watched = nullptr;

[[noreturn]] void hand_in(const Trial& trial) { _exit(write(result_pipe, &trial, sizeof trial) < 0 ? 1 : 0); }

void set_alarm(Seconds budget) {
  struct sigaction action {};
  action.sa_handler = [](int) { hand_in({.reached = watched != nullptr ? watched->now() : 0}); };
  sigaction(SIGALRM, &action, nullptr);
  const long microseconds = std::chrono::duration_cast<std::chrono::microseconds>(budget).count();
  const itimerval timer{{}, {microseconds / 1'000'000, microseconds % 1'000'000}};
  setitimer(ITIMER_REAL, &timer, nullptr);
}

[[noreturn]] void run_copy(const TrialRun& trial_run, const RunPlan& plan, Seconds budget, double until) {
  const int nowhere = open("/dev/null", O_RDWR);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) dup2(nowhere, stream);
  try {
    const Context& first = trial_run.prepare(plan);
    if (plan.workers == 1) watched = &first;
  } catch (const UsageError&) {  // the real run reports it
    hand_in({});
  }
  set_alarm(budget);
  const auto started = std::chrono::steady_clock::now();
  trial_run.run(until);
  hand_in({Seconds(std::chrono::steady_clock::now() - started).count(), until, true});
}

// A trial that cannot start, or dies, has not finished and has reached nothing.
Trial try_out(const TrialRun& trial_run, const RunPlan& plan, Seconds budget, double until) {
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) return {};
  const pid_t copy = fork();
  if (copy == 0) {
    result_pipe = ends[1];
    run_copy(trial_run, plan, budget, until);
  }
  close(ends[1]);
  Trial trial;
  if (read(ends[0], &trial, sizeof trial) != sizeof trial) trial = {};
  close(ends[0]);
  if (copy > 0) waitpid(copy, nullptr, 0);
  return trial;
}

}  // namespace

Decision choose_by_trial(Planner& planner, const TrialRun& trial_run, Seconds setup_time) {
  const RunPlan sequential = planner.plan_for("sequential");
  const Seconds budget = std::max(shortest_trial, 4 * setup_time);
  const Trial alone = try_out(trial_run, sequential, budget, infinity);
  if (alone.finished) return {sequential, "the run is too short to gain from threads"};

  Decision choice{sequential, "no parallel protocol was faster in a trial up to time " + number_text(alone.reached)};
  Seconds to_beat = budget / least_gain;
  for (const std::string_view name : {"conservative", "optimistic"}) {
    const RunPlan plan = planner.plan_for(name);
    const Trial trial = alone.reached > 0 ? try_out(trial_run, plan, to_beat, alone.reached) : Trial{};
    if (!trial.finished) continue;
    to_beat = Seconds(trial.seconds) + std::chrono::microseconds(1);
    choice = {
        plan,
        std::string(view(format("it was %.1f times as fast as sequential in a trial up to time ", budget / to_beat))) +
            number_text(alone.reached)};
  }
  return choice;
}

}  // namespace sim
