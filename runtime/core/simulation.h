// One run of a model: what its workers share, and the phases around the protocol's.
#pragma once

#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "runtime/core/entity_graph.h"
#include "runtime/core/options.h"
#include "runtime/core/output.h"
#include "runtime/core/paged_table.h"
#include "runtime/core/placement.h"
#include "runtime/model/description.h"

namespace sim {

class Ranks;
class Worker;

// Figures for --stats, by name.
using Counters = std::map<std::string, double>;

// The key that follows every event at a time.
constexpr EventKey end_of(double time) {
  return {time, std::numeric_limits<Rank>::max(), std::numeric_limits<unsigned long>::max(),
          std::numeric_limits<unsigned>::max()};
}

constexpr EventKey no_limit = end_of(std::numeric_limits<double>::max());
constexpr EventKey never = end_of(infinity);

// Where some workers' part of the run ended.
struct Ending {
  EventKey end = no_limit;
  double last_activity = 0;
  std::string error;  // if the event at 'end' failed

  // Only for a model that looks at its ending.
  bool has_events_left = false;  // after the limit
  std::vector<Rank> survivors;   // the entities that have not ended; in order, once settled

  void merge(const Ending& other);
};

// This process's place among those that run a simulation together.
struct Membership {
  Ranks* ranks = nullptr;  // null for the only one
  int rank = 0;
  int count = 1;
};

class Simulation {
 public:
  Simulation(const Model& model, RunOptions options, Membership membership = {});
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;
  ~Simulation();

  // Runs the driver up to its first wait.
  void set_up();

  // Makes this process's workers, places the founders, and hands out set-up's events. Throws UsageError for a bad
  // placement file.
  void distribute(int workers, bool in_order);

  // Settles where the run ended, and unless it ended in an error, runs 'endsim' branches and 'finalize' sections.
  void wrap_up();

  // The steps of wrap_up(), for when other ranks take part.
  Ending own_ending() const;
  void settle(const Ending& ending);
  void for_each_to_wrap_up(const std::function<void(Entity&)>& visit) const;  // in order
  void wrap_up(Entity& entity);                                               // does nothing after an error
  void report_observations();                                                 // nor does this

  // From --until or maxclock.
  EventKey limit() const {
    return std::min(no_limit, end_of(resolution_.corrected(options_.until.value_or(maxclock_))));
  }
  const ClockResolution& resolution() const { return resolution_; }

  const Model& model() const { return model_; }
  const RunOptions& options() const { return options_; }
  const Placement& placement() const { return placement_; }
  Output& output() { return output_; }
  Ranks* ranks() const { return membership_.ranks; }
  int rank_count() const { return membership_.count; }
  bool is_first_rank() const { return membership_.rank == 0; }
  int worker_count() const { return rank_count() * own_worker_count(); }

  // Those of this process, numbered from 0.
  int own_worker_count() const { return static_cast<int>(workers_.size()); }
  Worker& worker(int index) const { return *workers_[static_cast<std::size_t>(index)]; }

  const std::optional<std::string>& error() const { return error_; }
  const Ending& ending() const { return ending_; }
  double end_time() const { return end_time_; }

  // By rank.
  const std::vector<PlacementRequest>& requests() const { return requests_; }
  const std::vector<TypeId>& founder_types() const { return founder_types_; }

  // It has no links unless more than one thread, or a survey, was asked for.
  const EntityGraph& graph() const { return graph_; }
  void set_graph(EntityGraph graph) { graph_ = std::move(graph); }

  // Only for --report, from distribute() on.
  const Census& census() const { return census_; }

  // Frees the requests, the types and the graph, once the founders are placed.
  void forget_setup();

  // One for each worker.
  std::vector<Counters> own_counters() const;
  const std::vector<Counters>& counters_of_other_ranks() const { return counters_of_other_ranks_; }
  std::vector<Counters>& counters_of_other_ranks() { return counters_of_other_ranks_; }

  // Only a protocol whose workers move between threads has these.
  void set_thread_counters(std::vector<Counters> counters) { thread_counters_ = std::move(counters); }
  const std::vector<Counters>& thread_counters() const { return thread_counters_; }

 private:
  friend class Worker;

  Ename add_founder(TypeId type, const Where& where);
  void add_worker();
  void note_what_is_left(Ending& ending) const;

  const Model& model_;
  RunOptions options_;
  Membership membership_;
  Output output_;
  Placement placement_;
  std::vector<ValueType> payloads_;  // by TypeId

  // Founders are the driver and the entities made in set-up. Their ranks are dense, so these are indexed by rank.
  // Each slot of 'founders_' belongs to the entity's worker.
  std::vector<PlacementRequest> requests_;
  std::vector<TypeId> founder_types_;
  PagedTable<Entity*> founders_;
  std::vector<Roster> directory_;

  EntityGraph graph_;
  Census census_;
  std::vector<Counters> thread_counters_;
  std::vector<Counters> counters_of_other_ranks_;
  double maxclock_ = infinity;
  ClockResolution resolution_;
  std::vector<std::unique_ptr<Worker>> workers_;
  std::optional<std::string> error_;
  Ending ending_;
  double end_time_ = 0;
};

}  // namespace sim
