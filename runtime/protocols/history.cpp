#include "runtime/protocols/history.h"

#include <algorithm>
#include <utility>

namespace sim {
namespace {

template <class T, class Before>
std::span<T> following(std::span<Before> before, std::size_t count) {
  return {reinterpret_cast<T*>(before.data() + before.size()), count};
}

template <class T>
void copy_few(const T* from, std::span<T> to) {
  for (T& item : to) item = *from++;
}

// Two runs of a creator can give one rank to different entities, and the anti-message of one may still be on its way.
bool meets_rival(const Event& event, const Entity* entity) {
  return entity != nullptr && (event.kind == EventKind::start || entity->core.name.cluster != event.target.cluster ||
                               entity->core.name.place != event.target.place);
}

}  // namespace

std::span<Event*> History::Record::local_events() { return {reinterpret_cast<Event**>(this + 1), local_count}; }
std::span<Event*> History::Record::remote_events() { return following<Event*>(local_events(), remote_count); }
std::span<BufferChange> History::Record::buffer_changes() {
  return following<BufferChange>(remote_events(), buffer_count);
}
std::span<CancelChange> History::Record::cancel_changes() {
  return following<CancelChange>(buffer_changes(), cancel_count);
}

std::size_t History::Record::size() const {
  return sizeof(Record) + sizeof(void*) * (std::size_t{local_count} + remote_count) +
         sizeof(BufferChange) * buffer_count + sizeof(CancelChange) * cancel_count;
}

History::History(Worker& worker, Canceller& canceller)
    : worker_(worker),
      canceller_(canceller),
      cluster_type_(worker.simulation().model().cluster.state),
      timelines_(hashed_timelines + driver_rank + 1 + static_cast<std::size_t>(worker.entities().size())),
      last_activity_(worker.last_activity()) {}

void History::execute(Event* event, bool speculative) {
  Entity* entity = worker_.find(event->target.rank);
  const bool has_rival = meets_rival(*event, entity);
  if (has_rival && !speculative) {
    roll_back_after(timeline_of(entity->core.name), event->key());
    entity = worker_.find(event->target.rank);
  }

  running_ = Record{.event = event};
  executed_before_ = worker_.executed();
  dropped_before_ = worker_.dropped();
  output_before_ = worker_.held_output_count();
  worker_.set_last_activity(-1);
  worker_.prefetch_entities();

  if (has_rival && speculative) throw Abandoned{};
  if (event->kind == EventKind::start) {
    entity = running_.entity = worker_.create_entity(*event);
    running_.created = true;
  } else if (entity != nullptr && !entity->core.ended &&
             (event->kind != EventKind::timeout || entity->core.timer == event->count)) {
    running_.entity = entity;
    running_.saved_entity = copy_value(worker_.type_of(*entity).state, entity, worker_.pool());
  }
  if (running_.entity != nullptr && entity->core.cluster != nullptr) {
    running_.cluster = entity->core.cluster;
    running_.saved_cluster = copy_value(cluster_type_, running_.cluster, worker_.pool());
  }

  worker_.set_speculative(speculative);
  worker_.execute(*event, entity);
  worker_.set_speculative(false);
  if (running_.entity != nullptr && entity->core.ended) {
    running_.ended = true;
    running_.ended_cluster = worker_.leave_cluster(*entity);
  }
}

void History::keep(std::span<Event* const> local, std::span<Event* const> remote) {
  Event& event = *running_.event;
  Timeline& timeline = timeline_of(event.target);
  running_.earlier = timeline.latest;
  running_.local_count = static_cast<unsigned>(local.size());
  running_.remote_count = static_cast<unsigned>(remote.size());
  running_.buffer_count = static_cast<unsigned>(worker_.buffer_changes().size());
  running_.cancel_count = static_cast<unsigned>(worker_.cancel_changes().size());
  running_.counted = worker_.executed() != executed_before_;
  running_.dropped = worker_.dropped() != dropped_before_;
  running_.active = worker_.last_activity() >= 0;
  running_.printed = worker_.held_output_count() != output_before_;

  auto* record = new (worker_.pool().allocate(running_.size())) Record(running_);
  copy_few(local.data(), record->local_events());
  copy_few(remote.data(), record->remote_events());
  copy_few(worker_.buffer_changes().begin(), record->buffer_changes());
  copy_few(worker_.cancel_changes().begin(), record->cancel_changes());
  worker_.buffer_changes().clear();
  worker_.cancel_changes().clear();

  event.marks |= mark_processed;
  timeline = {record, event.time, timeline.length + 1, timeline.version + 1};
  entries_.push_back({event.time, record});
  ++live_;
}

void History::abandon() {
  worker_.set_speculative(false);
  worker_.take_scheduled([this](Event* event) { worker_.release(event); });
  keep({}, {});
  undo_latest(timeline_of(running_.event->target));
}

void History::undo_latest(Timeline& timeline) {
  Record& record = *timeline.latest;
  Event* event = std::exchange(record.event, nullptr);
  --live_;
  --timeline.length;
  ++timeline.version;
  timeline.latest = record.earlier;
  if (timeline.length != 0) timeline.latest_time = timeline.latest->event->time;

  for (Event* sent : record.local_events()) canceller_.cancel_local(sent);
  for (Event* sent : record.remote_events()) canceller_.cancel_remote(sent);
  // Last in, first out, so that each link finds the neighbours that it left.
  for (std::size_t index = record.buffer_count; index-- > 0;) worker_.undo(record.buffer_changes()[index]);
  for (std::size_t index = record.cancel_count; index-- > 0;) worker_.undo(record.cancel_changes()[index]);
  if (record.printed) worker_.forget_output_of(*event);
  if (record.dropped) --worker_.dropped();
  if (record.counted) {
    --worker_.executed();
    ++rolled_back_;
  }

  if (record.saved_cluster != nullptr) {
    move_value(cluster_type_, record.cluster, record.saved_cluster);
    release_value(cluster_type_, record.saved_cluster, worker_.pool());
  }
  if (record.created) {
    worker_.destroy_entity(record.entity, record.cluster != nullptr && record.cluster->root == event->target.rank);
  } else if (record.saved_entity != nullptr) {
    const ValueType& type = worker_.type_of(*record.entity).state;
    move_value(type, record.entity, record.saved_entity);
    release_value(type, record.saved_entity, worker_.pool());
  }

  event->marks &= ~mark_processed;
  worker_.events().push(event);
}

void History::roll_back_after_slowly(Timeline& timeline, const EventKey& key) {
  const unsigned length = timeline.length;
  while (timeline.length != 0 && key < timeline.latest->event->key()) undo_latest(timeline);
  if (timeline.length != length) ++rollbacks_;
}

void History::roll_back_through(const Event* event) {
  Timeline& timeline = timeline_of(event->target);
  ++rollbacks_;
  while ((event->marks & mark_processed) != 0) undo_latest(timeline);
}

Event* History::find_processed(const Event& anti_message) {
  const Timeline& timeline = timeline_of(anti_message.target);
  const Record* record = timeline.latest;
  for (unsigned left = timeline.length; left != 0 && anti_message.key() <= record->event->key(); --left) {
    if (is_named_by(*record->event, anti_message)) return record->event;
    record = record->earlier;
  }
  return nullptr;
}

void History::roll_back_all_after(const EventKey& key) {
  for (const Entry& entry : entries_) {
    if (entry.record->event != nullptr) roll_back_after(timeline_of(entry.record->event->target), key);
  }
}

void History::commit_before(const EventKey& key) {
  std::erase_if(entries_, [&](const Entry& entry) {
    if (entry.time > key.time) return false;
    Record& record = *entry.record;
    if (record.event != nullptr) {
      if (!(record.event->key() < key)) return false;
      commit(record);
    }
    worker_.pool().release(&record, record.size());
    return true;
  });
}

void History::commit(Record& record) {
  --live_;
  --timeline_of(record.event->target).length;
  worker_.note_committed(*record.event);
  if (record.active) last_activity_ = std::max(last_activity_, record.event->time);
  for (Event* sent : record.remote_events()) worker_.release(sent);
  for (const BufferChange& change : record.buffer_changes()) worker_.commit(change);
  if (record.saved_cluster != nullptr) release_value(cluster_type_, record.saved_cluster, worker_.pool());
  if (record.saved_entity != nullptr) {
    release_value(worker_.type_of(*record.entity).state, record.saved_entity, worker_.pool());
  }
  if (record.ended) worker_.retire(record.entity, record.ended_cluster);
  worker_.release(record.event);
}

}  // namespace sim
