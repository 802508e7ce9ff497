// One run of a model: what its workers share, and the phases around the protocol's.
#pragma once

#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "runtime/core/entity_graph.h"
#include "runtime/core/options.h"
#include "runtime/core/output.h"
#include "runtime/core/placement.h"
#include "runtime/model/description.h"

namespace sim {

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

class Simulation {
 public:
  Simulation(const Model& model, RunOptions options);
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;
  ~Simulation();

  // Runs the driver up to its first wait.
  void set_up();

  // Places the founders, and gives every worker its first events. Throws UsageError for a bad placement file.
  void distribute(int workers, bool in_order);

  // Settles where the run ended, and unless it ended in an error, runs 'endsim' branches and 'finalize' sections.
  void wrap_up();

  const Model& model() const { return model_; }
  const RunOptions& options() const { return options_; }
  const Placement& placement() const { return placement_; }
  Output& output() { return output_; }
  int worker_count() const { return static_cast<int>(workers_.size()); }
  Worker& worker(int index) const { return *workers_[static_cast<std::size_t>(index)]; }
  const std::optional<std::string>& error() const { return error_; }
  double end_time() const { return end_time_; }

  // By rank.
  const std::vector<PlacementRequest>& requests() const { return requests_; }
  const std::vector<TypeId>& founder_types() const { return founder_types_; }

  // It has no links unless more than one thread, or a survey, was asked for.
  const EntityGraph& graph() const { return graph_; }

  // Only a protocol whose workers move between threads has these.
  void set_thread_counters(std::vector<Counters> counters) { thread_counters_ = std::move(counters); }
  const std::vector<Counters>& thread_counters() const { return thread_counters_; }

 private:
  friend class Worker;

  Ename add_founder(TypeId type, const Where& where);
  void settle_ending();

  const Model& model_;
  RunOptions options_;
  Output output_;
  Placement placement_;
  std::vector<ValueType> payloads_;  // by TypeId

  // Founders are the driver and the entities made in set-up. Their ranks are dense, so these are indexed by rank.
  // Each slot of 'founders_' belongs to the entity's worker.
  std::vector<PlacementRequest> requests_;
  std::vector<TypeId> founder_types_;
  std::vector<Entity*> founders_;
  std::vector<Vector<Ename>> directory_;

  EntityGraph graph_;
  std::vector<Counters> thread_counters_;
  double maxclock_ = infinity;
  std::vector<std::unique_ptr<Worker>> workers_;
  std::optional<std::string> error_;
  double end_time_ = 0;
};

}  // namespace sim
