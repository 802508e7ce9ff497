// The one reader of a run's notes. It puts each event together, finds its cause, and hands both to whatever was asked
// for. Only the first rank's is given any.
#pragma once

#include <map>
#include <optional>
#include <unordered_map>

#include "runtime/io/output.h"
#include "runtime/observe/charts.h"
#include "runtime/observe/follower.h"
#include "runtime/observe/perfetto.h"
#include "runtime/observe/profile.h"
#include "runtime/settings/options.h"

namespace sim {

class Observer {
 public:
  Observer(const Model& model, const RunOptions& options, Output& output);
  Observer(const Observer&) = delete;
  Observer& operator=(const Observer&) = delete;

  // After the last note, and before the output is finished.
  void finish();

  // Writes the profile, and any remark on the trace, to standard error.
  void speak() const;

  const std::optional<Profile>& profile() const { return profile_; }
  const Charts& charts() const { return charts_; }

 private:
  // What an event passes on to those that it schedules.
  struct Legacy {
    long chain = 0;
    Follower::Depth depth;
    PerfettoTrace::Slice slice;
  };

  void read(const PackedNote& note);
  void read_line(const PackedNote& note);
  void conclude_event();
  Legacy inherit(const SeenEvent& event);
  void bequeath(const SeenEvent& event, const Legacy& legacy);
  void write_trace(const std::string& text);

  const Model& model_;
  const RunOptions& options_;
  Output& output_;
  std::optional<SeenEvent> event_;  // whose notes are coming in
  std::optional<Follower> follower_;
  std::optional<PerfettoTrace> perfetto_;
  std::optional<Profile> profile_;
  Charts charts_;

  std::map<EventKey, Legacy> to_messages_;            // and starts
  std::unordered_map<EntityId, Legacy> to_timeouts_;  // an entity has one at a time
  Legacy of_setup_;
};

}  // namespace sim
