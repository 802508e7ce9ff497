// One thread's share of a simulation: its entities and pending events, and what it means to run an event.
// A protocol decides which event runs when.
#pragma once

#include <algorithm>
#include <functional>
#include <memory_resource>
#include <optional>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

#include "runtime/core/event_set.h"
#include "runtime/core/model_error.h"
#include "runtime/core/simulation.h"
#include "runtime/core/traffic.h"
#include "runtime/core/values.h"

namespace sim {

class Witness;

struct EventIdHash {
  std::size_t operator()(const EventId& id) const noexcept { return scramble(id.key.sender) + scramble(id.key.count); }
};

// A change to the set of cancelled messages, kept while its event may yet be undone.
struct CancelChange {
  EventId id;
  bool added;
};

class alignas(64) Worker final : public Context {
 public:
  struct Failure {
    EventKey key;
    std::string message;
  };

  Worker(Simulation& simulation, int index);
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker();

  // The worker whose model code this thread is running.
  static Worker& current() { return *current_if_any(); }
  static Worker* current_if_any();
  void attach_to_thread();

  static unsigned place_for(const Where& where);

  // Among the workers of all ranks.
  int index() const { return index_; }
  Simulation& simulation() const { return simulation_; }
  EventSet& events() { return events_; }
  Pool& pool() { return pool_; }
  const ValueType& payload_type(TypeId type) const { return payloads_[type]; }
  const EntityType& entity_type(TypeId type) const { return entity_types_[type - first_entity_type]; }
  const EntityType& type_of(const Entity& entity) const { return entity_type(entity.core.type); }

  // The phases, as Simulation drives them.
  void run_setup();
  void disown_driver();  // on a rank that ran set-up only for the globals and names
  void set_founders();
  void begin_run();
  void begin_leg(const EventKey& stop, double pause);
  void list_latecomers(std::vector<Entity*>& entities) const;
  void for_each_entity(const std::function<void(Entity&)>& visit) const;
  void begin_wrap_up(double time);
  void wrap_up(Entity& entity);
  void report_observations();
  void discard_events();
  void discard_everything();

  // One more than the highest rank of a founder.
  Rank founder_count() const { return founder_count_; }

  // Null if the entity has not started, or has ended and been removed.
  Entity* find(Rank rank) const { return rank < founder_count_ ? founders_[rank] : find_latecomer(rank); }

  // Makes the entity for a start event.
  Entity* create_entity(const Event& start);

  // For what a checkpoint holds. The cluster is in this worker's memory.
  Entity* add_entity(TypeId type, const Ename& name);
  void add_cluster(Cluster* cluster);
  Cluster* find_cluster(Rank root) const;

  // Runs an event that has left the event set. 'entity' is its target, if there is one.
  void execute(const Event& event, Entity* entity) {
    set_now(event);
    const bool usual = event.kind == EventKind::timeout ? entity != nullptr && entity->core.timer == event.count
                                                        : event.kind != EventKind::cancel && entity != nullptr &&
                                                              !entity->core.ended && cancelled_.empty();
    if (!usual && !screen(event, entity)) return;
    ++executed_;
    ++execution_;
    entity_ = &entity->core;
    if (witness_) return dispatch_witnessed(event, *entity);
    dispatch(event, *entity);
  }

  // The same, for an event that is known to reach its entity, will never be undone, and has no witness.
  void execute_plain(const Event& event, Entity& entity, EventKind kind) {
    set_now(event);
    ++executed_;
    entity_ = &entity.core;
    dispatch(event, entity, kind);
  }
  bool has_cancelled() const { return !cancelled_.empty(); }

  // Runs an event again, only for what it does to its entity.
  void replay(const Event& event, Entity& entity);

  // Counts and traces a message as executed, and leaves the caller to do what it would.
  void execute_by_hand(const Event& event, Entity& entity);

  // For running a guard or a warp rule outside any event. Returns the rule's interval as it is by default.
  Interval& attend_to(Entity& entity, const Event& late);

  // Runs an event that will never be undone, and frees what is then no longer needed.
  void execute_for_good(Event* event) {
    prefetch_entities();
    Entity* entity = event->kind == EventKind::start ? create_entity(*event) : find(event->target.rank);
    const bool was_live = entity != nullptr && !entity->core.ended;
    execute(*event, entity);
    note_committed(*event);
    release(event);
    if (was_live && entity->core.ended) retire(entity, leave_cluster(*entity));
  }

  const Vector<Event*>& scheduled() const { return outbox_; }

  // Set-up may have scheduled millions.
  void shrink_outbox() { outbox_ = {}; }

  // Hands over the events that the last one scheduled.
  template <class Receiver>
  void take_scheduled(Receiver&& receiver) {
    for (Event* event : outbox_) receiver(event);
    outbox_.clear();
  }

  void release(Event* event) {
    const ValueType& payload = payloads_[event->type];
    destroy_value(payload, event->payload());
    pool_.release(event, sizeof(Event) + payload.size);
  }

  // GCC drops a call to a function that only prefetches.
  [[gnu::always_inline]] void prefetch_entities() const {
    const Rank soon = events_.upcoming(EventSet::foresight / 4).target.rank;
    const Rank later = events_.upcoming(EventSet::foresight / 2).target.rank;
    if (later < founder_count_) __builtin_prefetch(founders_ + later);
    if (soon < founder_count_) {
      // The slot is this worker's own, since the event is.
      const char* state = reinterpret_cast<const char*>(founders_[soon]);
      __builtin_prefetch(state);
      __builtin_prefetch(state + sizeof(Entity));
    }
  }

  // An entity that has ended gives up its membership. Returns whether the cluster ends with it.
  bool leave_cluster(Entity& entity);

  // Removes an entity that has ended, unless wrap-up needs it.
  void retire(Entity* entity, bool with_cluster);
  void destroy_entity(Entity* entity, bool with_cluster);

  // Drops the timeouts and messages that can no longer arrive, whenever the event set has doubled.
  void sweep_if_due(const std::function<bool(Event*)>& is_dead) {
    if (events_.size() >= sweep_at_) sweep(is_dead);
  }
  void drop_withdrawn();
  bool is_withdrawn(Event* event);
  bool is_cancelled(const Event& message) const { return cancelled_.contains({message.key(), message.target}); }

  // The last key that may run. It falls with stop(), with a model error and for a pause.
  const EventKey& end() const { return end_; }
  void lower_end(const EventKey& key) { end_ = std::min(end_, key); }

  // Where this worker's entities have ended the whole run, and where its present leg is to end.
  const EventKey& stop_key() const { return stop_; }
  void stop_at(const EventKey& key) { lower_end(stop_ = std::min(stop_, key)); }
  double pause() const { return pause_; }
  void pause_at(double time);

  // For the sequential engine, when the monitor calls. No event after 'time' has run.
  [[gnu::cold]] void answer_monitor(double time);

  void note_error();
  void record_error();  // and drops what the event had scheduled
  const std::optional<Failure>& error() const { return error_; }

  const EventKey& now_key() const { return now_; }
  double last_activity() const { return active_time_; }
  void set_last_activity(double time) { active_time_ = time; }
  unsigned long& executed() { return executed_; }
  unsigned long& dropped() { return dropped_; }

  // Figures of the protocol's own, for --stats.
  Counters& counters() { return counters_; }

  Witness* witness() const { return witness_.get(); }

  // Hands in what notes.h has packed, as output of the running event.
  void note(const String& packed) { hand_in(OutputAction::note, {}, packed, running_rank()); }

  // Looks at an entity outside any event. 'fill' is one of its type's functions.
  void inspect(Entity& entity, void (*fill)(Entity&, Context&, Outlook&), Outlook& outlook);

  // The timeout of a hold that has just begun, if what follows the hold can be run ahead of its time.
  Event* take_definite_timeout() { return std::exchange(definite_timeout_, nullptr); }

  // The entity pauses where it must, and goes on from there when the timeout really comes.
  void run_ahead(const Event& timeout, Entity& entity) {
    const EventKey now{now_.time, now_.sender, now_.count, now_.phase};
    set_now(timeout);
    const double active_time = active_time_;
    entity_ = &entity.core;
    ahead_ = true;
    try {
      if (witness_) {
        dispatch_witnessed(timeout, entity);
      } else {
        type_of(entity).run[static_cast<int>(EventKind::timeout)](entity, *this, timeout);
      }
      entity.core.timer = timeout.count;
    } catch (const ModelError&) {
      record_error();
    } catch (const Abandoned&) {  // the run ends before the hold does
    }
    ahead_ = false;
    active_time_ = active_time;
    set_now(now);
  }

  // Counts committed events by entity, and messages by pair, for a placement file.
  void note_committed(const Event& event) {
    if (traffic_) traffic_->count(event);
  }
  const std::optional<Traffic>& traffic() const { return traffic_; }

  // Output is held until the protocol says that its event is committed.
  void mute();
  void hold_output() { holding_output_ = true; }
  bool has_held_output() const { return !held_output_.empty(); }
  std::size_t held_output_count() const { return held_output_.size(); }
  void release_output_before(const EventKey& key);
  void forget_output_of(const Event& event);
  void forget_output_after(std::size_t count) { held_output_.resize(count); }

  // Speculation: changes outside an entity's struct are listed, and what cannot be undone throws Abandoned.
  void set_undoable(bool undoable) {
    undoable_ = undoable;
    watches_takes_ = watches_takes_ || undoable;
  }
  void set_journal(Journal* journal) { journal_ = journal; }
  void begin_speculating(long most_bytes) {
    speculative_ = true;
    speculative_ceiling_ = allocated_ + most_bytes;
    stack_floor_ = std::max(lowest_stack_floor_, static_cast<const char*>(__builtin_frame_address(0)) - most_bytes);
  }
  void end_speculating() {
    speculative_ = false;
    stack_floor_ = lowest_stack_floor_;
  }
  void require_certainty() const {
    if (speculative_) throw Abandoned{};
  }
  Vector<BufferChange>& buffer_changes() { return buffer_changes_; }
  Vector<CancelChange>& cancel_changes() { return cancel_changes_; }
  void undo(const BufferChange& change);
  void commit(const BufferChange& change);
  void undo(const CancelChange& change);

  // What the counts of an entity's events rise by.
  void set_count_step(unsigned long step) { count_step_ = step; }

  // The bytes that this thread has taken from the system, less those given back. Only differences mean anything.
  long allocated() const { return allocated_; }
  bool note_allocation(std::size_t bytes);  // false if they would pass --memory-limit
  void note_release(std::size_t bytes) { allocated_ -= static_cast<long>(bytes); }

  // A container cannot grow. That ends the process, unless the engine runs events that an earlier error may yet rule
  // out. Then it stops the run as a model error does, and is reported if the run turns out to get that far.
  [[noreturn]] void lack_memory(const std::string& complaint);
  void defer_shortage(bool defers) { defers_shortage_ = defers; }
  void report_shortage() const;

  // Called now and then from inside a long event. It may throw Abandoned.
  void on_poll(std::function<void()> handler) { poll_handler_ = std::move(handler); }

  // For error messages.
  void set_failure(std::string message) { failure_ = std::move(message); }
  const std::string& failure() const { return failure_; }
  std::string name_of(const Entity& entity) const;
  std::string whereabouts() const;  // as whole lines
  void write_warning(Site site, const std::string& text);
  const Call* innermost_call() const { return call_; }

  void cancel(const EventId& id, Site site) override;
  void stop() override;
  void stop(double delay, Site site) override;
  void maxclock(double limit, Site site) override;
  void clock_resolution(double tick, Site site) override;
  void open_file(const String& path, bool append) override;
  void write_file(const String& path, const String& text) override;
  void write_output(const String& text) override;
  void write_result(const String& name, const String& text, const double* number) override;
  void report_figure(const String& name, double figure, double stand_in) override;
  void write_observation(const char* name, long name_size, double value, Site site) override;
  Promises& promises() override;
  void refuse(const Event& message) override;

 private:
  friend class Witness;

  static constexpr std::size_t fewest_events_to_sweep = 4096;

  void check_send(Event& event, Site site) override;
  Ename name_child(const Event& start, const Where& where, Birth& birth, Site site) override;
  void poll_engine() override;

  // Field by field, since the key may just have been written so, and a wide load would stall.
  void set_now(const EventKey& key) {
    now_.time = key.time;
    now_.sender = key.sender;
    now_.count = key.count;
    now_.phase = key.phase;
  }

  void dispatch(const Event& event, Entity& entity) { dispatch(event, entity, event.kind); }
  void dispatch(const Event& event, Entity& entity, EventKind kind) {
    try {
      type_of(entity).run[static_cast<int>(kind)](entity, *this, event);
    } catch (const Terminated&) {  // the entity is marked as ended, and that is all
    } catch (const ModelError&) {
      note_sender(event, entity);
      throw;
    }
  }
  [[gnu::cold]] void note_sender(const Event& event, const Entity& entity);

  [[gnu::cold]] void dispatch_witnessed(const Event& event, Entity& entity);

  Entity* find_latecomer(Rank rank) const;
  Entity& running_entity() const { return *reinterpret_cast<Entity*>(entity_); }
  Promises* running_promises() const;
  bool screen(const Event& event, const Entity* entity);
  void withdraw(const EventId& id);
  bool forget_cancelled(const Event& event);
  void sweep(const std::function<bool(Event*)>& is_dead);
  void emit(OutputAction action, const String& path, const String& text);
  void hand_in(OutputAction action, const String& path, const String& text, Rank owner);
  void hold(OutputAction action, std::string_view path, std::string_view text, Rank owner);
  Rank running_rank() const { return entity_ != nullptr ? self().rank : 0; }
  void release_link(const BufferChange& change);

  Simulation& simulation_;
  const EntityType* entity_types_;
  const ValueType* payloads_;
  Entity** founders_ = nullptr;
  Rank founder_count_ = 0;
  unsigned long executed_ = 0;
  unsigned long execution_ = 0;  // rises with each event that runs, and is never undone
  EventKey end_ = no_limit;
  int index_;
  bool speculative_ = false;
  bool defers_shortage_ = false;
  bool holding_output_ = false;
  bool muted_;
  std::unique_ptr<Witness> witness_;  // only if the run is traced or profiled
  long allocated_ = 0;
  long speculative_ceiling_ = 0;
  std::size_t unchecked_bytes_ = 0;  // since the process was last held to its limit
  const char* lowest_stack_floor_ = nullptr;

  std::pmr::unsynchronized_pool_resource table_memory_;
  std::pmr::unordered_set<EventId, EventIdHash> cancelled_{&table_memory_};
  std::pmr::unordered_map<Rank, Entity*> latecomers_{&table_memory_};  // the entities that are not founders
  std::pmr::unordered_map<Rank, Cluster*> clusters_{&table_memory_};
  Vector<CancelChange> cancel_changes_;

  EventSet events_;
  std::size_t sweep_at_ = 0;
  std::optional<Traffic> traffic_;
  std::vector<OutputRecord> held_output_;
  std::string failure_;  // the message of the last ModelError
  std::optional<Failure> error_;
  std::optional<Failure> shortage_;
  std::function<void()> poll_handler_;
  Counters counters_;
  EventKey stop_ = no_limit;
  double pause_ = infinity;
};

}  // namespace sim
