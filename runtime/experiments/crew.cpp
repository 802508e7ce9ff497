#include "runtime/experiments/crew.h"

#include <algorithm>
#include <system_error>

#include "runtime/experiments/interruption.h"

namespace sim {

void Crew::run(const std::vector<Run>& runs) {
  waiting_.assign(runs.begin(), runs.end());
  while (received_signal() == 0 && (!waiting_.empty() || is_busy())) {
    deal();
    if (is_busy()) attend();
  }
  if (received_signal() == 0) return;
  for (const RunProcess& process : processes_) process.kill();
  while (is_busy()) attend();
}

bool Crew::is_busy() const { return std::ranges::any_of(processes_, &RunProcess::is_busy); }

void Crew::deal() {
  if (is_backed_up_() && is_busy()) return;
  while (!waiting_.empty()) {
    RunProcess* const process = idle_process();
    if (process == nullptr) return;
    const std::size_t fair_share = (waiting_.size() - 1) / static_cast<std::size_t>(plan_.runs_at_once()) + 1;
    const auto end = waiting_.begin() + static_cast<std::ptrdiff_t>(std::min(process->appetite(), fair_share));
    process->order({waiting_.begin(), end});
    waiting_.erase(waiting_.begin(), end);
  }
}

RunProcess* Crew::idle_process() {
  const auto idle = std::ranges::find(processes_, false, &RunProcess::is_busy);
  if (idle != processes_.end()) return &*idle;
  if (std::ssize(processes_) >= plan_.runs_at_once()) return nullptr;
  try {
    return &processes_.emplace_back(plan_);
  } catch (const std::system_error& failure) {
    // Where the system allows only some processes, those do all the runs.
    if (!processes_.empty()) return nullptr;
    take_(waiting_.front(),
          failed_outcome(plan_, waiting_.front(), "it could not be run: " + failure.code().message()));
    waiting_.pop_front();
    return nullptr;
  }
}

void Crew::attend() {
  constexpr int short_wait_in_milliseconds = 10;
  constexpr int long_wait_in_milliseconds = 200;
  constexpr std::size_t count = RunProcess::descriptor_count;
  watched_.resize(count * processes_.size() + 1);
  watched_.back() = {received_signal() == 0 ? interruption_descriptor() : -1, POLLIN, 0};
  int wait = long_wait_in_milliseconds;
  std::span<pollfd> rest = watched_;
  for (const RunProcess& process : processes_) {
    if (process.watch(rest.first<count>())) wait = short_wait_in_milliseconds;
    rest = rest.subspan(count);
  }
  poll(watched_.data(), watched_.size(), wait);
  rest = watched_;
  for (RunProcess& process : processes_) {
    process.attend(rest.first<count>(), take_);
    rest = rest.subspan(count);
    if (process.is_busy()) continue;
    const std::deque<Run> left = process.take_back_runs();
    if (!left.empty())
      waiting_.insert(std::ranges::lower_bound(waiting_, left[0].number, {}, &Run::number), left.begin(), left.end());
  }
  processes_.remove_if([](const RunProcess& process) { return process.has_ended(); });
}

}  // namespace sim
