// --profile: events by type, what each wait inspects, the critical path, and who is stuck at the end.
#pragma once

#include <map>
#include <unordered_map>

#include "runtime/observe/grid.h"
#include "runtime/observe/seen_event.h"

namespace sim {

class Profile {
 public:
  struct Section {
    std::string title;
    Grid grid;
    std::string remark;
  };

  explicit Profile(const Model& model);

  // Takes and returns the length of the longest chain of events that ends with one.
  long count(const SeenEvent& event, long chain_to_cause);

  std::vector<Section> sections() const;
  std::string text() const;

 private:
  struct WaitCounts {
    long timeouts = 0;
    std::map<long, long> runs;  // by the messages inspected
  };

  struct LiveEntity {
    TypeId type = 0;
    long events = 0;
    int wait = RestNote::no_wait;  // only one with no timeout
    std::vector<UnreadNote> unread;
  };

  // Its members run one event at a time between them.
  struct LiveCluster {
    long members = 0;
    long chain = 0;
  };

  long count_for_entity(const SeenEvent& event, long chain_to_cause);
  std::string messages_of(int wait) const;
  Section events_by_type() const;
  Section waits() const;
  Section critical_path() const;
  Section stuck_entities() const;

  const Model& model_;
  long events_ = 0;
  std::vector<std::array<long, 3>> by_type_;  // by TypeId, with 0 for those that have ended; then by EventKind
  std::vector<WaitCounts> waits_;
  std::unordered_map<EntityId, LiveEntity> entities_;
  std::unordered_map<unsigned, LiveCluster> clusters_;
  long longest_chain_ = 0;
  struct {
    TypeId type = 0;
    EntityId id = 0;
    long events = 0;
  } busiest_;
};

}  // namespace sim
