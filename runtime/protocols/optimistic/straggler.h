// A message that comes after its receiver has run later events, and Maisie's ways to take it with no rollback.
// Each works out that the result is the same, and otherwise leaves everything as it was.
#pragma once

#include <vector>

#include "runtime/protocols/optimistic/history.h"
#include "runtime/protocols/optimistic/past.h"

namespace sim {

class Straggler {
 public:
  Straggler(Worker& worker, History& history, Event* message, Entity& entity);

  // If no wait since would have taken it. If one would, only the events from that one on are undone.
  bool buffer();

  // If it changes nothing in the state at its time.
  bool answer();

  // If one of the entity's warp rules holds. The records since 'committed_time' must all be there.
  bool warp(double committed_time);

  // After one of them has succeeded: the new records, whose events are yet to be routed.
  std::span<Record* const> records() const { return made_; }

 private:
  Interval& attend();
  bool find_records_from(const EventKey& key);
  std::size_t unaffected_by_choices() const;
  std::size_t unaffected_by_waits(std::size_t most);
  int wait_in(std::size_t state) const;

  bool enter(Past& past, std::size_t state);
  bool run_late(Event* event);
  bool conclude(bool stands);

  bool warp_by(const WarpRule& rule, double committed_time);
  bool holds_in(const WarpRule& rule, Past& past, std::size_t state, Interval& interval);
  bool run_episode(std::size_t state);
  bool repair(const WarpRule& rule, Past& past, std::size_t from);

  Worker& worker_;
  History& history_;
  Recorder& recorder_;
  Event* message_;
  Entity& entity_;
  const Speculation& facts_;
  std::vector<Record*> later_;  // the entity's, oldest first
  std::vector<Record*> made_;
  unsigned long count_limit_ = 0;  // what it schedules must count less
};

}  // namespace sim
