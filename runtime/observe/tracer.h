// Watches one worker's events for --trace and --profile. It looks at the entity before and after each, so that
// generated code needs no counters, and a run without it pays nothing. All that it says is output, so what is undone
// never shows.
#pragma once

#include <unordered_set>

#include "runtime/core/worker.h"
#include "runtime/observe/wait_tables.h"
#include "runtime/settings/options.h"

namespace sim {

class Tracer final : public EventWatcher {
 public:
  static bool is_needed(const RunOptions& options) { return !options.trace_file.empty() || options.profiles; }

  Tracer(Worker& worker, const RunOptions& options);

  int trace_level() const override { return trace_file_.empty() ? 0 : trace_.level; }
  bool watches_takes() const override { return profiles_ || follows_; }

  void dispatch(const Event& event, Entity& entity) override;
  void see(const Event& event, const Entity* entity) override;
  void forget_ahead(EntityId id) override { seen_ahead_.erase(id); }
  void see_output(const String& path, const String& text) override;
  void see_take(const BufferList& buffer, const BufferLink* link, TypeId message, int number, int branch) override;
  void see_statement(const String& line) override {
    if (is_shown_) add_line("  " + line);
  }

 private:
  // Of the branch whose messages are being taken.
  struct Taking {
    std::size_t count = 0;
    long inspected = 0;
    unsigned long newest = 0;
  };

  bool shows_entity(EntityId id, TypeId type) const;
  bool shows_time(double time) const { return trace_.from <= time && time <= trace_.to; }
  String line_for(const Event& event, const Entity* entity) const;
  void write_note(const String& packed) { worker_.output().write(OutputAction::note, {}, view(packed)); }
  void add_line(const String& line);
  void write_line(const String& line, EntityId owner);
  bool run_and_see_if_resumed(const Event& event, Entity& entity);
  long refused_so_far(const Entity& entity, int wait) const;
  void see_sent(long from);
  void see_rest(const Entity& entity);

  Worker& worker_;
  const TraceOptions& trace_;
  const std::string& trace_file_;
  const WaitTables waits_;
  const bool profiles_;
  const bool follows_;
  const bool takes_notes_;
  bool is_shown_ = false;  // whether the running event passes the trace's filters
  Taking taking_;
  std::unordered_set<EntityId> seen_ahead_;  // those whose next timeout has been seen already
};

}  // namespace sim
