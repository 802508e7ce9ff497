// A worker's tables of entities and events.
#include "runtime/core/worker.h"

#include <algorithm>
#include <utility>

#include "runtime/core/threads.h"
#include "runtime/core/witness.h"
#include "runtime/model/buffer.h"

namespace sim {
namespace {

thread_local Worker* running_worker = nullptr;

}  // namespace

Worker::Worker(Simulation& simulation, int index)
    : simulation_(simulation),
      entity_types_(simulation.model().entities.begin()),
      payloads_(simulation.payloads_.data()),
      index_(index),
      muted_(simulation.options().is_dry) {
  if (Witness::is_needed(simulation.options())) witness_ = std::make_unique<Witness>(*this);
  charts_ = !simulation.options().report_file.empty();
  seed_ = simulation.options().seed;
  max_steps_ = static_cast<unsigned>(std::min(simulation.options().max_steps, RunOptions::most_steps));
  directory_ = simulation.directory_.data();
  resolution_ = &simulation.resolution_;
  careful_ = simulation.model().cluster.construct != nullptr ||
             std::ranges::any_of(simulation.model().entities, [](const EntityType& type) { return type.promises; });
  set_founders();
}

Worker::~Worker() {
  if (running_worker == this) running_worker = nullptr;
}

Worker* Worker::current_if_any() { return running_worker; }

void Worker::attach_to_thread() {
  running_worker = this;
  stack_floor_ = lowest_stack_floor_ = stack_floor();
}

void Worker::mute() {
  muted_ = true;
  charts_ = false;
  witness_.reset();
}

void Worker::dispatch_witnessed(const Event& event, Entity& entity) { witness_->dispatch(event, entity); }

void Worker::set_founders() {
  founders_ = simulation_.founders_.begin();
  founder_count_ = simulation_.founders_.size();
}

void Worker::inspect(Entity& entity, void (*fill)(Entity&, Context&, Outlook&), Outlook& outlook) {
  outlook.resolution = *resolution_;
  outlook.prospects.clear();
  outlook.silent_until = 0;
  outlook.waits_for_message = outlook.may_add_channels = false;
  EntityCore* const running = std::exchange(entity_, &entity.core);
  if (fill != nullptr) fill(entity, *this, outlook);
  entity_ = running;
}

void Worker::list_latecomers(std::vector<Entity*>& entities) const {
  for (const auto& [rank, entity] : latecomers_) entities.push_back(entity);
}

void Worker::for_each_entity(const std::function<void(Entity&)>& visit) const {
  for (Rank rank = driver_rank; rank < founder_count_; ++rank) {
    if (simulation_.placement().worker_of_founder(rank) == index_ && founders_[rank] != nullptr)
      visit(*founders_[rank]);
  }
  for (const auto& [rank, entity] : latecomers_) visit(*entity);
}

Entity* Worker::find_latecomer(Rank rank) const {
  const auto found = latecomers_.find(rank);
  return found == latecomers_.end() ? nullptr : found->second;
}

Entity* Worker::add_entity(TypeId type_id, const Ename& name) {
  if (find(name.rank) != nullptr) {
    fatal("two entities have the same 62-bit identity; changing the order in which they are made avoids this");
  }
  const EntityType& type = entity_type(type_id);
  void* memory = pool_.allocate(type.state.size);
  type.construct(memory);
  auto* entity = static_cast<Entity*>(memory);
  entity->core.name = name;
  entity->core.random = Random(seed_, name.rank);
  entity->core.type = type_id;
  return (name.rank < founder_count_ ? founders_[name.rank] : latecomers_[name.rank]) = entity;
}

void Worker::add_cluster(Cluster* cluster) {
  if (Cluster* old = std::exchange(clusters_[cluster->root], cluster))
    release_value(simulation_.model().cluster.state, old, pool_);
}

Cluster* Worker::find_cluster(Rank root) const {
  const auto found = clusters_.find(root);
  return found == clusters_.end() ? nullptr : found->second;
}

Entity* Worker::create_entity(const Event& start) {
  Entity* entity = add_entity(start.type, start.target);
  const ClusterType& shared = simulation_.model().cluster;
  if (shared.construct != nullptr) {
    const Rank root = start.as<Birth>().cluster_root;
    // Usually the root starts first, but speculation may run another member before it.
    const auto [cluster, is_new] = clusters_.try_emplace(root);
    if (is_new) {
      cluster->second = shared.construct(pool_.allocate(shared.state.size));
      cluster->second->root = root;
      cluster->second->members = 1;
    }
    entity->core.cluster = cluster->second;
  }
  return entity;
}

// Clusters from set-up last the whole run, since a member may start after all the others have ended.
bool Worker::leave_cluster(Entity& entity) {
  Cluster* cluster = entity.core.cluster;
  return cluster != nullptr && entity.core.name.place != Ename::placed_in_setup &&
         type_of(entity).finalize == nullptr && --logged(cluster->members) == 0;
}

void Worker::retire(Entity* entity, bool with_cluster) {
  if (type_of(*entity).finalize == nullptr) destroy_entity(entity, with_cluster);
}

void Worker::destroy_entity(Entity* entity, bool with_cluster) {
  const EntityType& type = type_of(*entity);
  const bool undoable = std::exchange(undoable_, false);
  if (type.clear_buffers != nullptr) type.clear_buffers(*entity, *this);
  undoable_ = undoable;
  if (with_cluster) {
    clusters_.erase(entity->core.cluster->root);
    release_value(simulation_.model().cluster.state, entity->core.cluster, pool_);
  }
  const Rank rank = entity->core.name.rank;
  if (rank < founder_count_) {
    founders_[rank] = nullptr;
  } else {
    latecomers_.erase(rank);
  }
  release_value(type.state, entity, pool_);
}

// Deals with every event that does not simply reach its entity. Returns whether this one does after all.
bool Worker::screen(const Event& event, const Entity* entity) {
  switch (event.kind) {
    case EventKind::start:
      return true;
    case EventKind::timeout:
      if (error_ && error_->key == event.key()) ++executed_;  // it was run ahead, and failed
      return false;
    case EventKind::cancel:
      withdraw(event.as<EventId>());
      return false;
    case EventKind::message:
      break;
  }
  if (forget_cancelled(event)) return false;
  if (entity != nullptr && !entity->core.ended) return true;
  ++executed_;
  ++execution_;
  drop();
  if (witness_) witness_->see(event, nullptr);
  return false;
}

void Worker::replay(const Event& event, Entity& entity) {
  const auto output = held_output_.size();
  const unsigned long dropped = dropped_;
  attend_to(entity, event);
  dispatch(event, entity);
  take_scheduled([this](Event* again) { release(again); });
  held_output_.resize(output);
  dropped_ = dropped;
}

void Worker::execute_by_hand(const Event& event, Entity& entity) {
  attend_to(entity, event);
  ++executed_;
  ++execution_;
  if (witness_) witness_->see(event, &entity);
}

Interval& Worker::attend_to(Entity& entity, const Event& late) {
  set_now(late);
  entity_ = &entity.core;
  return interval_ = {late.time, late.time};
}

void Worker::withdraw(const EventId& id) {
  if (!(now_ < id.key) || cancelled_.contains(id)) return;
  if (undoable_) cancel_changes_.push_back({id, true});
  cancelled_.insert(id);
}

bool Worker::forget_cancelled(const Event& event) {
  const EventId id{event.key(), event.target};
  if (cancelled_.empty() || !cancelled_.contains(id)) return false;
  if (undoable_) cancel_changes_.push_back({id, false});
  cancelled_.erase(id);
  return true;
}

bool Worker::is_withdrawn(Event* event) {
  if (event->kind == EventKind::message) return forget_cancelled(*event);
  if (event->kind != EventKind::timeout || (error_ && error_->key == event->key())) return false;
  const Entity* entity = find(event->target.rank);
  return entity == nullptr || entity->core.timer != event->count;
}

void Worker::drop_withdrawn() {
  sweep([this](Event* event) { return is_withdrawn(event); });
}

void Worker::sweep(const std::function<bool(Event*)>& is_dead) {
  const bool undoable = std::exchange(undoable_, false);
  events_.remove_if([&](Event* event) {
    if (!is_dead(event)) return false;
    release(event);
    return true;
  });
  undoable_ = undoable;
  sweep_at_ = std::max(fewest_events_to_sweep, 2 * events_.size());
}

void Worker::note_error() {
  if (!error_ || now_ < error_->key) error_ = Failure{now_, failure_};
  stop_at(now_);
}

void Worker::record_error() {
  note_error();
  take_scheduled([this](Event* event) { release(event); });
}

void Worker::release_link(const BufferChange& change) {
  const ValueType& message = payloads_[change.type];
  destroy_value(message, change.link + 1);
  pool_.release(change.link, sizeof(BufferLink) + message.size);
}

void Worker::undo(const BufferChange& change) {
  if (!change.appended) return change.list->relink(change.link);
  change.list->unlink(change.link);
  release_link(change);
}

void Worker::commit(const BufferChange& change) {
  if (!change.appended) release_link(change);
}

void Worker::undo(const CancelChange& change) {
  if (change.added) {
    cancelled_.erase(change.id);
  } else {
    cancelled_.insert(change.id);
  }
}

}  // namespace sim
