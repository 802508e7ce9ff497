#include "runtime/protocols/conservative/long_stretches.h"

#include <algorithm>
#include <cstring>

#include "runtime/protocols/conservative/early_timeout.h"
#include "runtime/protocols/conservative/forecast.h"

namespace sim {
namespace {

constexpr unsigned long most_logged_in_a_stretch = 64UL << 20;

}  // namespace

void LongStretches::run_ahead(const Event& timeout, Entity& entity) {
  const auto* bytes = reinterpret_cast<const char*>(&entity);
  copied_.assign(bytes, bytes + worker_.types().of(entity).speculation.copied_bytes);
  const std::size_t output = worker_.output().held();
  trial_ = Trial{journal_.bytes()};
  worker_.context().set_journal(&journal_);
  worker_.cancellations().set_log(&cancelled_);
  run_before_its_time(worker_, timeout, entity);
  worker_.cancellations().set_log(nullptr);
  worker_.context().set_journal(nullptr);

  // A stretch takes no message, so the buffers are as they were.
  Change* changes = journal_.take_changes();
  if (std::exchange(trial_, std::nullopt)->is_given_up) {
    changes = swap_all(changes);
    std::memcpy(static_cast<void*>(&entity), copied_.data(), copied_.size());
    for (const Cancellations::Change& change : cancelled_) worker_.cancellations().undo(change);
    worker_.context().take_scheduled([this](Event* event) { worker_.release(event); });
    worker_.output().keep_first(output);
    if (EventWatcher* watcher = worker_.instruments().events) watcher->forget_ahead(timeout.target.id);
    given_up_.push_back(timeout);
  }
  release_all(changes, worker_.pool());
  cancelled_.clear();
}

void LongStretches::poll() {
  if (!trial_) return;
  const Clock::time_point now = Clock::now();
  if (!trial_->first_polled) trial_->first_polled = now;
  const bool is_late = now - *trial_->first_polled > patience_;
  if (!is_late && journal_.bytes() - trial_->logged_before < most_logged_in_a_stretch) return;
  if (is_late) patience_ *= 2;
  trial_->is_given_up = true;
  throw Abandoned{};
}

bool LongStretches::was_given_up(const Event& timeout) const {
  return std::ranges::any_of(given_up_, [&](const Event& other) { return other.key() == timeout.key(); });
}

EventKey LongStretches::effect() {
  std::erase_if(given_up_, [this](const Event& timeout) {
    const Entity* entity = worker_.entities().find(timeout.target.id);
    return entity == nullptr || entity->core.timer != timeout.count;
  });
  EventKey least = never;
  for (const Event& timeout : given_up_) least = std::min(least, earliest_effect(timeout.key(), 0));
  return least;
}

}  // namespace sim
