#include "runtime/system/signals.h"

#include <pthread.h>

#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <mutex>
#include <utility>
#include <vector>

#include "runtime/system/threads.h"

namespace sim {
namespace {

std::vector<int> caught_signals;
std::atomic<void (*)()> signal_notice = nullptr;
std::atomic<int> first_signal = 0;
std::mutex sigterm_gate;  // held while SIGTERM's handler is not ours

sigset_t only(int signal) {
  sigset_t set;
  sigemptyset(&set);
  sigaddset(&set, signal);
  return set;
}

// To whichever handler it has now, though this thread may block it.
void deliver(int signal) {
  const sigset_t set = only(signal);
  sigset_t before;
  pthread_sigmask(SIG_UNBLOCK, &set, &before);
  std::raise(signal);
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
}

void on_signal(int signal) {
  const int error_before = errno;
  int none = 0;
  if (first_signal.compare_exchange_strong(none, signal)) signal_notice.load()();
  errno = error_before;
}

}  // namespace

void catch_signals(void (*notice)()) {
  signal_notice = notice;
  for (const int signal : stop_signals) {
    struct sigaction action {};
    sigaction(signal, nullptr, &action);
    if (action.sa_handler == SIG_IGN) continue;
    action = {};
    action.sa_handler = on_signal;
    action.sa_flags = SA_RESTART;
    if (sigaction(signal, &action, nullptr) == 0) caught_signals.push_back(signal);
  }
}

void release_signals() {
  for (const int signal : std::exchange(caught_signals, {})) std::signal(signal, SIG_DFL);
}

int received_signal() { return first_signal; }

std::string signal_name(int signal) {
  return signal == SIGINT ? "Ctrl-C" : signal == SIGTERM ? "SIGTERM" : signal == SIGHUP ? "SIGHUP" : "SIGUSR1";
}

void die_of(int signal) {
  std::signal(signal, SIG_DFL);
  deliver(signal);
  std::_Exit(exit_for(signal));
}

void run_behind_sigterm_gate(const std::function<void()>& program) {
  const sigset_t sigterm = only(SIGTERM);
  pthread_sigmask(SIG_BLOCK, &sigterm, nullptr);
  const pthread_t keeper = pthread_self();
  std::atomic<bool> is_over = false;
  const auto run_and_wake_keeper = [&](int) {
    program();
    is_over = true;
    pthread_kill(keeper, SIGTERM);  // NOLINT(bugprone-bad-signal-to-kill-thread): it is blocked, and only waited for
  };
  run_on_threads(0, 1, run_and_wake_keeper, [&] {
    // The wake-up may come during deliver(), and go to the handler.
    for (int signal = 0; !is_over && sigwait(&sigterm, &signal) == 0 && !is_over;) {
      const std::scoped_lock lock(sigterm_gate);
      deliver(signal);
    }
  });
}

void without_sigterm(const std::function<void()>& call) {
  const std::scoped_lock lock(sigterm_gate);
  struct sigaction before {};
  sigaction(SIGTERM, nullptr, &before);
  call();
  sigaction(SIGTERM, &before, nullptr);
}

}  // namespace sim
