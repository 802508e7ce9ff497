// What model code asks of its worker, beyond the paths that Context inlines.
#include <algorithm>
#include <iterator>

#include "runtime/core/origins.h"
#include "runtime/core/promises.h"
#include "runtime/core/text.h"
#include "runtime/core/witness.h"
#include "runtime/core/worker.h"

namespace sim {
namespace {

constexpr unsigned loops_between_polls = 1 << 16;
constexpr unsigned loops_between_polls_in_setup = 1 << 10;  // a rank drops other ranks' events at each

bool same_instant(const EventKey& a, const EventKey& b) { return a.time == b.time && a.step() == b.step(); }

// A name can leak through shared variables before its entity starts. A message to it then comes right after the start.
void follow_start(Context& context, Cluster& cluster, Ename to, EventKey& key, Site site) {
  for (EventId& birth : cluster.births) {
    if (!(birth.target == to && same_instant(birth.key, key) && key < birth.key)) continue;
    if (++context.logged(birth.key.count) % EventKey::count_stride == 0)
      fail(site, "too many messages for an entity yet to start");
    key = birth.key;
  }
}

}  // namespace

unsigned Worker::place_for(const Where& where) {
  // Every number of workers up to 22 divides this, so for them 'at' means exactly the remainder, negative or not.
  constexpr long modulus = 4 * 232'792'560L;
  if (where.kind != Where::Kind::at) return Ename::placed_anywhere;
  return Ename::placed_at + static_cast<unsigned>((where.worker % modulus + modulus) % modulus);
}

Ename Worker::name_child(const Event& start, const Where& where, Birth& birth, Site site) {
  if (phase_ == Phase::wrap_up) fail(site, "an entity cannot be made in wrap-up");
  const bool joins = where.kind == Where::Kind::near;
  const Rank number = ++entity_->children;
  Ename name;
  if (phase_ == Phase::setup) {
    if (joins && !where.neighbour) fail(site, "'near' is given ENULL");
    name = simulation_.add_founder(start.type, where);
    birth.cluster_root = name.cluster;
  } else {
    if (joins && !(where.neighbour == self())) fail(site, "after set-up, 'near' takes only 'self'");
    if (const Promises* promises = running_promises()) check_lookahead(*promises, start.time, site);
    const Rank creator = self().rank;
    name.rank = creator == driver_rank ? driver_rank + number : descendant_bit | ((scramble(creator) >> 2) + number);
    name.cluster = joins ? self().cluster : static_cast<unsigned>(name.rank);
    name.place = joins ? self().place : place_for(where);
    birth.cluster_root = name.rank;
    if (Cluster* cluster = entity_->cluster) {
      if (joins) {
        birth.cluster_root = cluster->root;
        ++logged(cluster->members);
      }
      if (!cluster->births.empty() && !same_instant(cluster->births[0].key, start)) logged(cluster->births).clear();
      logged(cluster->births).push_back({start.key(), name});
    }
  }
  return name;
}

Promises* Worker::running_promises() const {
  const auto promises_of = type_of(running_entity()).promises;
  return promises_of == nullptr ? nullptr : &promises_of(running_entity());
}

Promises& Worker::promises() { return *running_promises(); }

void Worker::check_send(Event& event, Site site) {
  const Ename to = event.target;
  if (phase_ == Phase::wrap_up) fail(site, "a message cannot be sent in wrap-up");
  if (!to) fail(site, "a message is sent to ENULL");
  if (to == self()) return;
  if (const Promises* promises = running_promises()) check_promises(*promises, to, now(), event.time, site);
  if (entity_->cluster != nullptr && event.phase != 0) follow_start(*this, *entity_->cluster, to, event, site);
}

void Worker::cancel(const EventId& id, Site site) {
  if (!id) return;
  if (id.target == self()) return withdraw(id);
  Event& event = schedule(0, EventKind::cancel, cancel_type, sizeof id, site);
  new (event.payload()) EventId(id);
  event.target = id.target;
  check_send(event, site);
}

void Worker::stop() {
  require_certainty();
  if (phase_ != Phase::wrap_up) stop_at(now_);
}

void Worker::stop(double delay, Site site) {
  check_delay(delay, site);
  const EventKey limit = end_of(time_after(Rounded(delay)));
  if (phase_ == Phase::wrap_up || stop_ <= limit) return;
  require_certainty();
  stop_at(limit);
}

void Worker::maxclock(double limit, Site site) {
  if (phase_ != Phase::setup) fail(site, "maxclock is called after set-up; use stop(delay) during the run");
  if (std::isnan(limit)) fail(site, "the limit given to maxclock is not a number");
  if (limit < 0) fail(site, "the limit given to maxclock is negative (" + number_text(limit) + ")");
  simulation_.maxclock_ = limit + 0.0;  // no negative zero
}

void Worker::clock_resolution(double tick, Site site) {
  if (phase_ != Phase::setup) fail(site, "clock_resolution is called after set-up; call it first in the driver");
  if (entity_->scheduled != 0)
    fail(site, "clock_resolution is called after a 'new' or an 'invoke'; call it first in the driver");
  if (!(tick > 0 && tick < infinity))
    fail(site, "the clock's resolution must be a finite number above 0, not " + number_text(tick));
  simulation_.resolution_ = ClockResolution(tick);
}

void Worker::refuse(const Event& message) {
  const ValueType& payload = payloads_[message.type];
  const std::string name = payload.name;
  if (name.starts_with("__") && name.ends_with("_notice")) return drop();
  if (payload.called_at != nullptr) {
    const char* hint = name.ends_with('>') ? "; the types in '<>' must be the same" : "";
    fail(site_of_origin(simulation_.model(), payload.called_at(message.payload())),
         "this call is not for an entity of type '" + std::string(type_of(running_entity()).state.name) +
             "': it sends '" + name + "'" + hint);
  }
  fail(site_at(message.site), "'" + name + "' is sent to an entity of type '" + type_of(running_entity()).state.name +
                                  "', which has no mtype(" + name + ")");
}

void Worker::poll_engine() {
  poll_budget_ = phase_ == Phase::setup ? loops_between_polls_in_setup : loops_between_polls;
  if (poll_handler_) poll_handler_();
}

std::string Worker::name_of(const Entity& entity) const {
  return type_of(entity).state.name + std::string(view(number_of(entity.core.name.rank)));
}

std::string Worker::whereabouts() const {
  if (entity_ == nullptr) return "  in the initial value of a global\n";
  return "  in entity " + name_of(running_entity()) + " at time " + number_text(now()) + "\n" +
         note_on_making(*this, running_entity());
}

// The library's own messages say nothing to a modeller.
void Worker::note_sender(const Event& event, const Entity& entity) {
  const std::string name = payloads_[event.type].name;
  const std::string site = event.kind == EventKind::message ? site_at(event.site) : "";
  if (type_of(entity).made_at == nullptr || name.starts_with("__") || failure_.starts_with(site)) return;
  failure_ += site + ": note: the '" + name + "' that had just arrived was sent here\n";
}

void Worker::write_warning(Site site, const std::string& text) {
  emit(OutputAction::warn, model_string(site), model_string(text));
}

void Worker::emit(OutputAction action, const String& path, const String& text) {
  if (!muted_) hand_in(action, path, text, running_rank());
}

void Worker::hand_in(OutputAction action, const String& path, const String& text, Rank owner) {
  if (!holding_output_) return simulation_.output().perform(action, view(path), view(text));
  hold(action, view(path), view(text), owner);
}

void Worker::hold(OutputAction action, std::string_view path, std::string_view text, Rank owner) {
  note_allocation(sizeof(OutputRecord) + path.size() + text.size());
  held_output_.push_back({now_, owner, action, std::string(path), std::string(text), execution_});
}

void Worker::write_output(const String& text) {
  if (witness_ && entity_ != nullptr) witness_->see_output({}, text);
  emit(OutputAction::print, {}, text);
}

void Worker::write_result(const String& name, const String& text, const double* number) {
  const RunOptions& options = simulation_.options();
  if (options.run_number == 0) write_output(name + " = " + text + "\n");
  if (!options.keeps_results()) return;
  if (number == nullptr) return hand_in(OutputAction::keep_text, name, text, running_rank());
  // Only an integer is printed in full at this size, and the double may have lost its last digits.
  const bool is_long = std::fabs(*number) >= 0x1p53 && view(text).find_first_not_of("-0123456789") == std::string::npos;
  hand_in(OutputAction::keep_number, name, is_long ? text : model_string(exact_text(*number)), running_rank());
}

void Worker::report_figure(const String& name, double figure, double stand_in) {
  if (!std::isnan(figure)) return report(name, figure);
  const RunOptions& options = simulation_.options();
  if (options.run_number == 0) write_output(format("%s = %.10g\n", name, stand_in));
  if (options.keeps_results()) hand_in(OutputAction::keep_number, name, {}, running_rank());
}

void Worker::write_observation(const char* name, long name_size, double value, Site site) {
  const std::string_view title(name, static_cast<std::size_t>(name_size));
  if (!std::isfinite(value))
    fail(site, "observe(\"" + std::string(title) + "\", ...) takes finite numbers, not " + number_text(value));
  if (!holding_output_) return simulation_.output().observations().add(title, value);
  hold(OutputAction::observe, title, {reinterpret_cast<const char*>(&value), sizeof value}, running_rank());
}

void Worker::open_file(const String& path, bool append) {
  emit(append ? OutputAction::append_to_file : OutputAction::create_file, path, {});
}

void Worker::write_file(const String& path, const String& text) {
  if (witness_) witness_->see_output(path, text);
  emit(OutputAction::write_to_file, path, text);
}

void Worker::release_output_before(const EventKey& key) {
  const auto committed =
      std::stable_partition(held_output_.begin(), held_output_.end(),
                            [&](const OutputRecord& record) { return !(record.key < key && record.key <= end_); });
  std::vector<OutputRecord> records(std::make_move_iterator(committed), std::make_move_iterator(held_output_.end()));
  held_output_.erase(committed, held_output_.end());
  simulation_.output().merge(std::move(records), simulation_.own_worker_count());
}

void Worker::forget_output_of(const Event& event) {
  const auto is_its = [&](const OutputRecord& record) {
    return record.key == event.key() && record.entity == event.target.rank;
  };
  // An event's records lie together, and most likely near the end. Those before them may have the same key and entity:
  // a message that is yet to be cancelled can run just before or after the one that replaces it.
  const auto last = std::find_if(held_output_.rbegin(), held_output_.rend(), is_its);
  const auto before = std::find_if(last, held_output_.rend(),
                                   [&](const OutputRecord& record) { return record.execution != last->execution; });
  held_output_.erase(before.base(), last.base());
}

}  // namespace sim
