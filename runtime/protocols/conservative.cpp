#include "runtime/protocols/conservative.h"

#include <algorithm>

#include "runtime/protocols/rounds.h"

namespace sim {
namespace {

constexpr unsigned long fewest_events_in_round = 1 << 13;
constexpr unsigned long most_events_in_round = 1 << 16;
constexpr unsigned long events_between_checks = 1024;

}  // namespace

Conservative::Conservative(Worker& worker, Transport& transport)
    : worker_(worker),
      transport_(transport),
      mail_(worker, transport),
      forecast_(worker),
      long_stretches_(worker),
      shared_end_(worker.end()),
      counts_exactly_(worker.simulation().options().shows_counts()),
      saves_states_(worker.simulation().model().may_end_early) {
  worker_.attach_to_thread();
  worker_.hold_output();
  worker_.on_poll([this] { poll(); });
  const RunOptions& options = worker.simulation().options();
  if (options.has_checkpoints() || !options.resume_file.empty()) held_back_.emplace(worker);
  run_ahead();  // the driver's first hold began in set-up
  if (options.checks_lookahead) audit_.emplace(worker);
}

void Conservative::poll() {
  if (transport_.announced_end() < worker_.now_key()) throw Abandoned{};
  long_stretches_.poll();
}

bool Conservative::seems_stuck() {
  if (worker_.is_ahead()) return false;  // what runs ahead soon ends, or is given up
  const Clock::time_point now = Clock::now();
  if (!(std::exchange(polled_event_, worker_.now_key()) == worker_.now_key())) first_polled_ = now;
  if (now - first_polled_ < patience_) return false;
  patience_ *= 2;
  return true;
}

void Conservative::collect(const SignalHandler& on_signal) {
  const auto take_event = [this](Event* event) {
    if (event->key() < worker_.now_key() && event->key() <= worker_.end()) {
      fatal("a message came too late for a conservative protocol, which is a fault in simc");
    }
    admit(event);
  };
  mail_.collect(take_event, on_signal);
}

inline void Conservative::admit(Event* event) {
  if (event->kind == EventKind::start) forecast_.expect(*event);
  worker_.events().push(event);
}

EventKey Conservative::first_key() {
  const Event* first = worker_.events().first();
  return first != nullptr ? first->key() : never;
}

EventKey Conservative::effect(const EventKey& input, bool may_be_a_start) {
  const EventKey first = std::min(first_key(), input);
  return std::min({forecast_.effect(first, first.time), may_be_a_start ? forecast_.effect_of_start(input) : never,
                   held_back_effect()});
}

Summary Conservative::summary_of(const EventKey& first, const EventKey& effect) {
  Summary own = common_summary(worker_, first);
  own.effect = effect;
  if (worker_.simulation().options().goes_on_after_pauses())
    own.reached = std::max(worker_.now(), held_back_->furthest());
  return own;
}

Summary Conservative::summary() {
  mail_.restart_earliest_posted();
  offered_first_ = first_key();
  const EventKey of_forecast = forecast_.effect(offered_first_, std::min(floor_, offered_first_.time));
  Summary own = summary_of(offered_first_, std::min(of_forecast, held_back_effect()));
  own.busiest = std::exchange(ran_, 0);
  own.gained = std::exchange(ran_between_rounds_, 0);
  return own;
}

bool Conservative::take(const Summary& all) {
  ++rounds_;
  floor_ = std::max(floor_, all.effect.time);
  take_common(worker_, all, all.first.time);
  if (held_back_) held_back_->note_round(all.first.time);
  if (all.has_output) worker_.release_output_before(all.first);
  std::erase_if(counted_, [&](const EventKey& key) { return key < all.first && key <= all.end; });
  return all.first <= all.end;
}

void Conservative::exchange_mail(const SignalHandler& on_signal) {
  mail_.flush();
  transport_.reduce({});
  collect(on_signal);
}

std::optional<Summary> Conservative::hold_round(const Summary& own) {
  const Summary all = transport_.reduce(own);
  return take(all) ? std::optional(all) : std::nullopt;
}

std::optional<Summary> Conservative::meet(const SignalHandler& on_signal) {
  exchange_mail(on_signal);
  return hold_round(summary());
}

// The forecast cannot look at an entity that is half way through an event, so there is no lookahead.
std::optional<Summary> Conservative::meet_within_event(const SignalHandler& on_signal) {
  worker_.defer_shortage(false);  // a round cannot be left half way
  exchange_mail(on_signal);
  Summary own = summary_of(worker_.now_key(), worker_.now_key());
  own.is_within_event = true;
  const std::optional<Summary> all = hold_round(own);
  worker_.defer_shortage(true);
  return all;
}

void Conservative::run_window(const Summary& all, const EventKey& horizon) {
  const EventKey window = std::min(all.effect, horizon);
  run_until(window, ULONG_MAX, false);
  if (!(offered_first_ == all.first)) return;
  // What comes before everything on the other workers, and before all that is on its way to them, is safe too.
  run_until(all.second, fewest_events_in_round / 2, true);
}

unsigned long Conservative::run_before(const EventKey& bound, unsigned long most) {
  const unsigned long before = ran_;
  run_until(bound, most, false);
  ran_between_rounds_ += ran_ - before;
  return ran_ - before;
}

[[gnu::flatten]] void Conservative::run_until(EventKey bound, unsigned long most, bool stops_at_own_mail) {
  EventSet& events = worker_.events();
  const bool needs_care = counts_exactly_ || saves_states_ || audit_;
  share_end();
  worker_.defer_shortage(true);
  try {
    if (held_back_) run_held_back();
    for (; most > 0; --most) {
      Event* event = events.first();
      if (event == nullptr || bound <= event->key() || worker_.end() < event->key()) break;
      if (stops_at_own_mail && mail_.earliest_posted() <= event->key()) break;
      events.pop();
      if (needs_care) {
        execute_with_care(event);
      } else {
        worker_.execute_for_good(event);
      }
      route_scheduled();
      run_ahead();
      if (++ran_ % events_between_checks == 0) share_end();
    }
    worker_.sweep_if_due([this](Event* pending) { return worker_.is_withdrawn(pending); });
  } catch (const ModelError&) {
    worker_.record_error();
  } catch (const Abandoned&) {  // share_end() finds the reason
  }
  worker_.defer_shortage(false);
  share_end();
}

[[gnu::noinline]] void Conservative::share_end() {
  if (worker_.end() < shared_end_) transport_.announce_end(worker_.end());
  worker_.lower_end(transport_.announced_end());
  shared_end_ = worker_.end();
}

[[gnu::noinline]] void Conservative::execute_with_care(Event* event) {
  if (audit_) audit_->before(*event, long_stretches_.was_given_up(*event));
  const auto saved = event->kind == EventKind::timeout ? saved_.find(event->target.rank) : saved_.end();
  if (const Entity* entity = saved != saved_.end() ? worker_.find(saved->first) : nullptr;
      entity != nullptr && entity->core.timer == event->count) {
    release_value(worker_.type_of(*entity).state, saved->second, worker_.pool());
    saved_.erase(saved);
  }
  const unsigned long before = worker_.executed();
  counted_.push_back(event->key());
  worker_.execute_for_good(event);
  if (worker_.executed() == before) counted_.pop_back();
}

inline void Conservative::route_scheduled() {
  worker_.take_scheduled([this](Event* event) {
    if (audit_) audit_->check(*event);
    const int destination = mail_.worker_of(*event);
    if (destination == worker_.index()) return admit(event);
    mail_.post(destination, *event);
    worker_.release(event);
  });
}

inline void Conservative::run_ahead() {
  const Event* timeout = worker_.take_definite_timeout();
  if (timeout == nullptr || worker_.end() < timeout->key() || (held_back_ && held_back_->keeps(*timeout))) return;
  run_ahead(*timeout);
}

inline void Conservative::run_ahead(const Event& timeout) {
  Entity& entity = *worker_.find(timeout.target.rank);
  if (saves_states_) saved_[timeout.target.rank] = copy_value(worker_.type_of(entity).state, &entity, worker_.pool());
  if (worker_.type_of(entity).runs_long_ahead) {
    long_stretches_.run_ahead(timeout, entity);
  } else {
    worker_.run_ahead(timeout, entity);
  }
  route_scheduled();
}

[[gnu::noinline]] void Conservative::run_held_back() {
  while (const std::optional<Event> timeout = held_back_->take_due()) run_ahead(*timeout);
}

void Conservative::finish() {
  worker_.report_shortage();
  for (const auto& [rank, state] : saved_) {
    Entity& entity = *worker_.find(rank);
    const EntityType& type = worker_.type_of(entity);
    type.copy_buffers(*static_cast<Entity*>(state), entity);
    move_value(type.state, &entity, state);
    release_value(type.state, state, worker_.pool());
  }
  worker_.executed() -= static_cast<unsigned long>(
      std::ranges::count_if(counted_, [this](const EventKey& key) { return worker_.end() < key; }));
  worker_.on_poll(nullptr);
  worker_.counters()["rounds"] += static_cast<double>(rounds_);
  worker_.counters()["remote_events"] += static_cast<double>(mail_.posted());
  worker_.counters().try_emplace("null_messages", 0);
  if (audit_) worker_.counters()["lookahead_checks"] += static_cast<double>(audit_->checked());
}

EventKey Pacer::next_horizon(const Summary& all) {
  reached_horizon_ = horizon_ <= all.first;
  if (all.busiest > most_events_in_round) {
    width_ /= 2;
  } else if (all.busiest < fewest_events_in_round && reached_horizon_) {
    width_ = std::max(2 * width_, all.first.time - start_);
  }
  start_ = all.first.time;
  return horizon_ = earliest_effect(all.first, width_);
}

bool Pacer::should_go_on_alone(const Summary& all) {
  constexpr unsigned long worthwhile = 16;
  constexpr unsigned longest_pause = 256;
  if (went_on_alone_) {
    const bool paid = all.gained >= worthwhile || reached_horizon_;
    rounds_to_skip_ = pause_ = paid ? 0 : std::min(2 * pause_ + 1, longest_pause);
  }
  went_on_alone_ = rounds_to_skip_ == 0 && all.effect < horizon_;
  if (rounds_to_skip_ > 0) --rounds_to_skip_;
  return went_on_alone_;
}

}  // namespace sim
