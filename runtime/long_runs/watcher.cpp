#include "runtime/long_runs/watcher.h"

#include <csignal>
#include <cstdio>
#include <system_error>
#include <utility>

#include "runtime/model/text.h"
#include "runtime/system/exit.h"
#include "runtime/system/monitor.h"
#include "runtime/system/signals.h"
#include "runtime/system/status_line.h"

namespace sim {
namespace {

using namespace std::chrono_literals;

constexpr auto tick = 200ms;

// 'timeout' and a terminal send one signal by two ways at once. Only a later one means that the user will not wait.
constexpr auto echo_time = 1s;

// An event may never end.
constexpr auto patience = 2s;

}  // namespace

Watcher::Watcher(const char* model_name, const RunOptions& options, bool is_first_rank)
    : model_name_(model_name), options_(options), is_first_rank_(is_first_rank) {
  catch_signals([] { monitor.ask_for_pause(); });
  try {
    thread_ = std::thread([this] { watch(); });
  } catch (const std::system_error& problem) {
    fatal("cannot start a thread: " + problem.code().message());
  }
}

Watcher::~Watcher() {
  {
    const std::scoped_lock lock(lock_);
    is_done_ = true;
  }
  wake_.notify_one();
  thread_.join();
  erase_status();
  // A second signal must not cut short the report of the first.
  if (received_signal() == 0) release_signals();
}

void Watcher::begin_leg(double end_time, bool is_replay) {
  const std::scoped_lock lock(lock_);
  leg_began_ = Clock::now();
  end_time_ = end_time;
  is_replay_ = is_replay;
  monitor.wants_pause = false;
  if (received_signal() != 0) monitor.ask_for_pause();
}

void Watcher::end_legs() {
  const std::scoped_lock lock(lock_);
  leg_began_.reset();
  erase_status();
}

void Watcher::watch() {
  std::unique_lock lock(lock_);
  while (!wake_.wait_for(lock, tick, [this] { return is_done_; })) {
    const Clock::time_point now = Clock::now();
    if (received_signal() != 0) see_to_signal(now);
    if (!leg_began_ || !is_first_rank_) continue;
    const std::chrono::duration<double> interval(options_.checkpoint_seconds);
    if (interval.count() != 0 && now - *leg_began_ >= interval) monitor.ask_for_pause();
    progress_.note(std::chrono::duration<double>(now.time_since_epoch()).count(), monitor.time, monitor.events);
    if (progress_.is_worth_showing() && can_show_status())
      show_status((is_replay_ ? "replaying: " : "") + progress_.line(end_time_));
    monitor.call();
  }
}

void Watcher::see_to_signal(Clock::time_point now) {
  if (!signalled_) signalled_ = now;
  if (now - *signalled_ >= echo_time) release_signals();
  if (now - *signalled_ < patience || std::exchange(has_explained_, true)) return;
  erase_status();
  if (options_.has_checkpoints()) {
    if (is_first_rank_) {
      std::fprintf(stderr,
                   "%s: note: still saving; a second signal stops the run at once, and keeps the last checkpoint\n",
                   model_name_);
    }
    return;
  }
  std::fflush(nullptr);
  if (is_first_rank_) {
    std::fprintf(stderr, "%s: stopped by %s at about time %s, without waiting any longer for the running events\n",
                 model_name_, signal_name(received_signal()).c_str(), number_text(monitor.time).c_str());
  }
  die_of(received_signal());
}

}  // namespace sim
