#include "runtime/protocols/optimistic/checkpoint_policy.h"

#include <cmath>

namespace sim {
namespace {

// Rough costs. The interval goes with their square root, so they need not be exact.
constexpr double bytes_copied_in_a_nanosecond = 8;
constexpr double nanoseconds_to_keep_a_record_longer = 20;

constexpr unsigned interval_under_test = 4;

}  // namespace

CheckpointPolicy::CheckpointPolicy(const Model& model, const EngineOptions& options)
    : options_(options), tunings_(first_entity_type) {
  for (const EntityType& type : model.entities) {
    const Speculation& facts = type.speculation;
    // A late probe or warp needs the state at its time, and running one entity again would redo a cluster's changes.
    const bool needs_every_state = (facts.probes.size() != 0 && options_.uses(Optimization::probes)) ||
                                   (facts.warp_rules.size() != 0 && options_.uses(Optimization::warp));
    const bool is_tested = options_.forced_rollbacks && options_.uses(Optimization::checkpoint_interval);
    tunings_.push_back({.is_allowed = !needs_every_state && model.cluster.construct == nullptr,
                        .interval = is_tested ? interval_under_test : 1,
                        .dead_states = options_.uses(Optimization::dead_states) ? facts.dead_states : 0,
                        .copy_nanoseconds = static_cast<double>(facts.copied_bytes) / bytes_copied_in_a_nanosecond});
  }
}

// With an interval of k, an event costs 1/k of a copy, and a rollback k/2 events.
void CheckpointPolicy::adapt(Tuning& tuning) const {
  if (!options_.forced_rollbacks) {
    const double gain = std::max(tuning.copy_nanoseconds - nanoseconds_to_keep_a_record_longer, 0.0);
    const double best = std::sqrt(2 * gain * tuning.events / ((tuning.restores + 1) * event_nanoseconds_));
    if (options_.uses(Optimization::checkpoint_interval))
      tuning.interval = static_cast<unsigned>(std::clamp<double>(best, 1, longest_interval));
    tuning.skips_dead = 2 * tuning.dead_restores * event_nanoseconds_ <= tuning.dead_events * tuning.copy_nanoseconds;
  }
  tuning.events = tuning.restores = tuning.dead_events = tuning.dead_restores = 0;
}

void CheckpointPolicy::add_counters(Counters& counters) const {
  counters["dead_states"] += static_cast<double>(dead_states_);
  counters["states_skipped"] += static_cast<double>(states_skipped_);
}

}  // namespace sim
