// Which worker runs which entity. A cluster is placed as a whole, and the driver's is always on worker 0.
#pragma once

#include <span>
#include <vector>

#include "runtime/core/options.h"
#include "runtime/model/event.h"
#include "runtime/model/random.h"

namespace sim {

class Simulation;

// What set-up said about an entity that it made.
struct PlacementRequest {
  unsigned cluster = 0;                     // the rank of the cluster's first member
  unsigned place = Ename::placed_anywhere;  // or placed_at and more
};

class Placement {
 public:
  static constexpr int most_workers = 1 << 16;

  Placement() = default;

  // 'in_order' prefers a pipeline of workers to the smallest cut.
  Placement(const Simulation& simulation, bool in_order);

  int worker_of(const Ename& name) const {
    return name.place == Ename::placed_in_setup ? by_cluster_[name.cluster] : place(name.cluster, name.place);
  }

  int worker_of_founder(Rank rank) const { return by_cluster_[rank]; }

  // The worker of each founder, by rank. A cluster is named by its first member.
  std::span<const unsigned short> table() const { return by_cluster_; }

 private:
  int place(unsigned cluster, unsigned request) const {
    if (policy_.kind == PlacementPolicy::Kind::automatic && request >= Ename::placed_at) {
      return static_cast<int>((request - Ename::placed_at) % workers_);
    }
    const bool at_random = policy_.kind == PlacementPolicy::Kind::random;
    return static_cast<int>((at_random ? scramble(scramble(policy_.seed) + cluster) : cluster) % workers_);
  }

  PlacementPolicy policy_;
  unsigned workers_ = 1;
  std::vector<unsigned short> by_cluster_;
};

}  // namespace sim
