// The events that one worker has run but not committed, with all that it takes to undo them.
//
// The unit of rollback is the cluster, since its members share state. Clusters made during the run are hashed onto a
// fixed number of timelines: sharing one only makes a rollback undo more, and none is ever created or freed.
#pragma once

#include <span>
#include <vector>

#include "runtime/core/worker.h"

namespace sim {

// In an event's marks.
constexpr unsigned char mark_processed = 1;
constexpr unsigned char mark_annihilated = 2;  // still in the event set, to be dropped when it comes up
constexpr unsigned char mark_from_afar = 4;    // another worker sent it, and may send its anti-message

class History {
 public:
  struct Record;

  struct Timeline {
    Record* latest = nullptr;
    double latest_time = -1;
    unsigned length = 0;   // the records before these are committed, and their memory is reused
    unsigned version = 0;  // changes whenever the cluster's state may have
  };

  // Says what to do about an event that an undone one had scheduled.
  class Canceller {
   public:
    // The event is in this worker's event set or history.
    virtual void cancel_local(Event* event) = 0;

    // The event went to another worker, and this is the sender's copy.
    virtual void cancel_remote(Event* event) = 0;

   protected:
    ~Canceller() = default;
  };

  struct Record {
    Record* earlier = nullptr;
    Event* event = nullptr;  // null once undone
    Entity* entity = nullptr;
    void* saved_entity = nullptr;
    Cluster* cluster = nullptr;
    void* saved_cluster = nullptr;
    unsigned local_count = 0;
    unsigned remote_count = 0;
    unsigned buffer_count = 0;
    unsigned cancel_count = 0;
    bool counted : 1 = false;
    bool dropped : 1 = false;
    bool active : 1 = false;
    bool printed : 1 = false;
    bool created : 1 = false;
    bool ended : 1 = false;
    bool ended_cluster : 1 = false;

    // These follow in the same block.
    std::span<Event*> local_events();
    std::span<Event*> remote_events();
    std::span<BufferChange> buffer_changes();
    std::span<CancelChange> cancel_changes();
    std::size_t size() const;
  };

  History(Worker& worker, Canceller& canceller);

  Timeline& timeline_of(const Ename& name) {
    return timelines_[name.place == Ename::placed_in_setup ? hashed_timelines + name.cluster
                                                           : name.cluster % hashed_timelines];
  }

  std::size_t size() const { return live_; }
  unsigned long rolled_back() const { return rolled_back_; }
  unsigned long rollbacks() const { return rollbacks_; }

  // Saves state and runs the event. If that throws, the event must be abandoned or kept.
  void execute(Event* event, bool speculative);

  // Records the event that has just run, with what it scheduled for this worker and for others.
  void keep(std::span<Event* const> local, std::span<Event* const> remote);

  // Undoes the event that has just run in part, and makes it pending again.
  void abandon();

  // Undoes the timeline's events after 'key', and makes them pending again.
  void roll_back_after(Timeline& timeline, const EventKey& key) {
    if (timeline.length != 0 && key.time <= timeline.latest_time) roll_back_after_slowly(timeline, key);
  }

  // Undoes a processed event, and all after it on its timeline.
  void roll_back_through(const Event* event);

  // The processed event that an anti-message names, or null.
  Event* find_processed(const Event& anti_message);

  void roll_back_all_after(const EventKey& key);

  // Fossil collection: commits the events before 'key' and frees their memory.
  void commit_before(const EventKey& key);

  // The last time at which a committed event ran any model code.
  double last_activity() const { return last_activity_; }

 private:
  static constexpr unsigned hashed_timelines = 1 << 14;

  // Holds the time too, so that fossil collection passes over the young without touching them.
  struct Entry {
    double time;
    Record* record;
  };

  void roll_back_after_slowly(Timeline& timeline, const EventKey& key);
  void undo_latest(Timeline& timeline);
  void commit(Record& record);

  Worker& worker_;
  Canceller& canceller_;
  const ValueType& cluster_type_;
  std::vector<Timeline> timelines_;
  std::vector<Entry> entries_;  // in the order run
  std::size_t live_ = 0;

  // The running event's record, and the worker's figures before it.
  Record running_;
  unsigned long executed_before_ = 0;
  unsigned long dropped_before_ = 0;
  std::size_t output_before_ = 0;

  double last_activity_;
  unsigned long rolled_back_ = 0;
  unsigned long rollbacks_ = 0;
};

// An anti-message is its event's header, sent again.
inline bool is_named_by(const Event& event, const Event& anti_message) {
  return (event.marks & mark_from_afar) != 0 && event.serial == anti_message.serial &&
         event.key() == anti_message.key();
}

}  // namespace sim
