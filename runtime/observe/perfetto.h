// A trace in Chrome's JSON format, which Perfetto opens: a process for each entity type, a thread for each entity, a
// slice for each event and each hold, and an arrow for each message.
#pragma once

#include <set>
#include <unordered_map>
#include <utility>

#include "runtime/observe/seen_event.h"
#include "runtime/settings/trace_options.h"

namespace sim {

class PerfettoTrace {
 public:
  // Where an event was drawn. The thread is 0 if it was not.
  struct Slice {
    double nanoseconds = 0;
    unsigned thread = 0;
    TypeId process = 0;
    bool began_hold = false;  // rather than a wait, if it set a timeout
  };

  PerfettoTrace(const Model& model, const TraceOptions& options);

  Slice add(const SeenEvent& event, const Slice& cause, std::optional<long> depth);
  void add_wrap_up(std::string_view line, double time);
  void close() { text_ += "\n]}\n"; }

  // What has been added since the last call.
  std::string take_text() { return std::exchange(text_, {}); }

 private:
  Slice& latest_of(const SeenEvent& event);
  void name_process(TypeId process, const char* name);
  void add_entry(const char* phase, const std::string& name, const Slice& at, const std::string& more);

  const Model& model_;
  const TraceOptions& options_;
  std::string text_;
  bool has_entries_ = false;
  std::unordered_map<EntityId, Slice> latest_;  // of each entity
  std::set<TypeId> named_processes_;
  long arrows_ = 0;
};

}  // namespace sim
