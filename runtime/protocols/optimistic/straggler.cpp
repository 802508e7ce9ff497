#include "runtime/protocols/optimistic/straggler.h"

#include <algorithm>
#include <climits>
#include <cstring>

namespace sim {
namespace {

constexpr std::size_t most_events_in_episode = 16;

// The counts between two late messages that come in order. Out of order, they halve what is left.
constexpr unsigned long late_count_spacing = 1024;

bool changes_only_copied_part(const Record* record) {
  return record->changes == nullptr && record->buffer_count == 0 && record->cancel_count == 0 && !record->ended;
}

}  // namespace

Straggler::Straggler(Worker& worker, History& history, Event* message, Entity& entity)
    : worker_(worker),
      history_(history),
      recorder_(history.recorder()),
      message_(message),
      entity_(entity),
      facts_(worker.types().of(entity).speculation) {}

// For running the entity's code outside any event. Returns a warp rule's interval, as it is by default.
Interval& Straggler::attend() {
  EngineContext& context = worker_.context();
  context.set_now(*message_);
  context.set_running_entity(&entity_);
  return context.interval() = {message_->time, message_->time};
}

// Returns whether there are any, and the entity is older than them.
bool Straggler::find_records_from(const EventKey& key) {
  later_.clear();
  history_.timeline_of(message_->target).walk([&](Record& record) {
    const bool is_later = key < record.event->key();
    if (is_later && record.entity == &entity_) later_.push_back(&record);
    return is_later;
  });
  std::ranges::reverse(later_);
  return !later_.empty() && !later_[0]->created;
}

bool Straggler::buffer() {
  if (facts_.buffer_late == nullptr || !find_records_from(message_->key())) return false;
  const std::size_t unaffected = unaffected_by_waits(unaffected_by_choices());
  if (unaffected == 0) return false;
  const int wait = wait_in(0);
  if (unaffected < later_.size()) history_.roll_back_through(later_[unaffected]->event);

  Past past(worker_, entity_, std::span(later_).first(unaffected));
  past.move_to(0);
  entity_.core.ended = 0;  // as it was then, for the trace
  recorder_.begin(message_, &entity_).waiting_at = wait;
  attend();
  ++worker_.context().tally().executed;
  if (EventWatcher* watcher = worker_.instruments().events) watcher->see(*message_, &entity_);
  facts_.buffer_late(entity_, worker_.context(), *message_);
  made_.push_back(recorder_.finish());
  return conclude(true);
}

int Straggler::wait_in(std::size_t state) const {
  return state < later_.size() ? later_[state]->waiting_at : waiting_at(entity_, facts_);
}

// How many of the later events would have taken the same messages from the buffer.
std::size_t Straggler::unaffected_by_choices() const {
  unsigned long first_after = ULONG_MAX;
  for (std::size_t index = 0; index < later_.size(); ++index) {
    for (const BufferChange& change : later_[index]->buffer_changes()) {
      if (change.appended) first_after = std::min(first_after, change.link->arrival);
      const Taking taking{change.wait, change.branch, change.link, change.link->arrival < first_after};
      if (change.wait != 0 && facts_.would_prefer(*message_, taking)) return index;
    }
  }
  return later_.size();
}

// How many of the first 'most' would still have ended in the wait that they did.
std::size_t Straggler::unaffected_by_waits(std::size_t most) {
  std::optional<Past> past;
  for (std::size_t state = 0; state <= most; ++state) {
    const int wait = past && state == later_.size()
                         ? waiting_at(*static_cast<Entity*>(past->copied_part(state)), facts_)
                         : wait_in(state);
    bool takes = facts_.would_take(entity_, worker_.context(), *message_, wait, false);
    if (takes && !past) past.emplace(worker_, entity_, later_);
    if (takes && past->visit(state)) {
      attend();
      recorder_.attempt([&] { takes = facts_.would_take(entity_, worker_.context(), *message_, wait, true); });
    }
    if (takes) return state == 0 ? 0 : state - 1;
  }
  return most;
}

// Goes to a state, and finds counts that put new events between those scheduled before it and after it.
bool Straggler::enter(Past& past, std::size_t state) {
  if (!past.visit(state)) return false;
  const Timeline& timeline = history_.timeline_of(message_->target);
  const unsigned long next_in_stride = entity_.core.scheduled + EventKey::count_stride;
  unsigned long low = std::max(entity_.core.scheduled, history_.late_count(timeline));
  count_limit_ = next_in_stride;
  timeline.walk([&](const Record& record) {
    const bool is_later = message_->key() < record.event->key();
    if (record.entity != &entity_ || record.sent_count == 0) return true;
    if (record.is_late && is_later) count_limit_ = std::min(count_limit_, record.late_count - record.sent_count + 1);
    if (record.is_late && !is_later) low = std::max(low, record.late_count);
    return is_later;
  });
  if (low >= count_limit_) return false;
  entity_.core.scheduled = low + std::min((count_limit_ - low) / 2, late_count_spacing);
  return true;
}

bool Straggler::run_late(Event* event) {
  recorder_.begin(event, &entity_);
  recorder_.save_state();
  worker_.context().set_count_step(1);
  const bool finished = recorder_.run(&entity_, true);
  worker_.context().set_count_step(EventKey::count_stride);
  Record* record = made_.emplace_back(recorder_.finish());
  if (record->sent_count != 0) record->late_count = entity_.core.scheduled;
  return finished && changes_only_copied_part(record) && entity_.core.scheduled < count_limit_;
}

// The entity must still be where the new records left it.
bool Straggler::conclude(bool stands) {
  if (stands) {
    for (Record* record : made_) history_.insert(record);
    return true;
  }
  for (; !made_.empty(); made_.pop_back()) {
    recorder_.undo(*made_.back());
    for (Event* sent : made_.back()->sent()) worker_.release(sent);
    recorder_.release(made_.back());
  }
  return false;
}

bool Straggler::answer() {
  if (std::ranges::count(facts_.probes, message_->type) == 0 || !find_records_from(message_->key())) return false;
  Past past(worker_, entity_, later_);
  if (!enter(past, 0) || entity_.core.ended) return false;
  if (!run_late(message_)) return conclude(false);
  entity_.core.scheduled = static_cast<const EntityCore*>(made_[0]->saved)->scheduled;
  if (std::memcmp(&entity_, made_[0]->saved, facts_.copied_bytes) != 0) return conclude(false);
  recorder_.release_saved(*made_[0]);
  return conclude(true);
}

bool Straggler::warp(double committed_time) {
  // What an entity has promised depends on every message that it has taken.
  if (worker_.types().of(entity_).promises != nullptr) return false;
  return std::ranges::any_of(facts_.warp_rules, [&](const WarpRule& rule) {
    return rule.message == message_->type && warp_by(rule, committed_time);
  });
}

bool Straggler::holds_in(const WarpRule& rule, Past& past, std::size_t state, Interval& interval) {
  if (!past.visit(state) || entity_.core.ended) return false;
  const Interval& given = attend();
  bool holds = false;
  recorder_.attempt([&] { holds = rule.holds(entity_, worker_.context(), *message_); });
  interval = given;
  return !recorder_.revert_logged() && holds;
}

bool Straggler::warp_by(const WarpRule& rule, double committed_time) {
  if (!find_records_from(message_->key())) return false;
  const std::size_t after_message = later_.size();
  Interval interval{};
  if (Past past(worker_, entity_, later_); !holds_in(rule, past, 0, interval)) return false;
  if (interval.from < message_->time && (interval.from <= committed_time || !find_records_from({interval.from})))
    return false;

  Past past(worker_, entity_, later_);
  Interval ignored{};
  for (std::size_t state = 0; state <= later_.size(); ++state) {
    if (state > 0 && later_[state - 1]->event->time > interval.to) break;
    if (!holds_in(rule, past, state, ignored)) return false;
  }
  const std::size_t at_message = later_.size() - after_message;
  if (!enter(past, at_message)) return false;
  return conclude(run_episode(at_message) && repair(rule, past, at_message));
}

// Runs the message and the holds that follow from it. They must end before the next event, in the wait that they began
// in, and leave alone what the rule cannot repair.
bool Straggler::run_episode(std::size_t state) {
  const EntityCore before = entity_.core;
  const int wait = waiting_at(entity_, facts_);
  for (Event* event = message_; run_late(event) && made_.size() <= most_events_in_episode;) {
    const EntityCore& core = entity_.core;
    if (core.timer == before.timer) {
      return waiting_at(entity_, facts_) == wait && core.children == before.children &&
             std::memcmp(&core.random, &before.random, sizeof(Random)) == 0;
    }
    const std::span<Event*> sent = made_.back()->sent();
    const auto timeout = std::ranges::find(sent, core.timer, &Event::count);
    if (timeout == sent.end() || !((*timeout)->key() < later_[state]->event->key())) return false;
    event = *timeout;
  }
  return false;
}

// A rollback may go to any of the later states, so each is brought up to date; or none, if one cannot be.
bool Straggler::repair(const WarpRule& rule, Past& past, std::size_t from) {
  std::vector<std::pair<void*, std::vector<char>>> repaired;
  for (std::size_t state = from; state <= later_.size(); ++state) {
    if (state < later_.size() && later_[state]->is_passive()) continue;
    bool finished = past.visit(state);
    attend();
    finished = finished && recorder_.attempt([&] { rule.repair(entity_, worker_.context(), *message_); });
    if (recorder_.revert_logged() || !finished) return false;
    const auto* bytes = reinterpret_cast<const char*>(&entity_);
    repaired.emplace_back(past.copied_part(state), std::vector<char>(bytes, bytes + facts_.copied_bytes));
  }
  for (const auto& [place, bytes] : repaired) std::memcpy(place, bytes.data(), bytes.size());
  return true;
}

}  // namespace sim
