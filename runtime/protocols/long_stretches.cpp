#include "runtime/protocols/long_stretches.h"

#include <algorithm>
#include <cstring>

#include "runtime/core/witness.h"
#include "runtime/protocols/forecast.h"

namespace sim {
namespace {

constexpr unsigned long most_logged_in_a_stretch = 64UL << 20;

}  // namespace

void LongStretches::run_ahead(const Event& timeout, Entity& entity) {
  const auto* bytes = reinterpret_cast<const char*>(&entity);
  copied_.assign(bytes, bytes + worker_.type_of(entity).speculation.copied_bytes);
  const std::size_t output = worker_.held_output_count();
  trial_ = Trial{journal_.bytes()};
  worker_.set_journal(&journal_);
  worker_.set_undoable(true);
  worker_.run_ahead(timeout, entity);
  worker_.set_undoable(false);
  worker_.set_journal(nullptr);

  // A stretch takes no message, so the buffers are as they were.
  Change* changes = journal_.take_changes();
  Vector<CancelChange>& cancelled = worker_.cancel_changes();
  if (std::exchange(trial_, std::nullopt)->is_given_up) {
    changes = swap_all(changes);
    std::memcpy(static_cast<void*>(&entity), copied_.data(), copied_.size());
    for (const CancelChange& change : cancelled) worker_.undo(change);
    worker_.take_scheduled([this](Event* event) { worker_.release(event); });
    worker_.forget_output_after(output);
    if (worker_.witness() != nullptr) worker_.witness()->forget_ahead(timeout.target.rank);
    given_up_.push_back(timeout);
  }
  release_all(changes, worker_.pool());
  cancelled.clear();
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
    const Entity* entity = worker_.find(timeout.target.rank);
    return entity == nullptr || entity->core.timer != timeout.count;
  });
  EventKey least = never;
  for (const Event& timeout : given_up_) least = std::min(least, earliest_effect(timeout.key(), 0));
  return least;
}

}  // namespace sim
