#include "runtime/core/placement.h"

#include "runtime/core/partition.h"
#include "runtime/core/placement_file.h"

namespace sim {

Placement::Placement(const Simulation& simulation, bool in_order)
    : policy_(simulation.options().placement),
      workers_(static_cast<unsigned>(simulation.worker_count())),
      by_cluster_(simulation.requests().size()) {
  using Kind = PlacementPolicy::Kind;
  const std::vector<PlacementRequest>& requests = simulation.requests();
  if (policy_.kind == Kind::file) {
    by_cluster_ = read_placement_file(simulation, policy_.file);
  } else if (policy_.kind == Kind::automatic && !simulation.graph().is_outline()) {
    if (workers_ > 1) by_cluster_ = partition(simulation.graph(), requests, workers_, in_order);
  } else {
    std::vector<unsigned> roots;
    for (unsigned rank = driver_rank + 1; rank < requests.size(); ++rank) {
      if (requests[rank].cluster == rank) roots.push_back(rank);
    }
    for (std::size_t index = 0; index < roots.size(); ++index) {
      const unsigned root = roots[index];
      const bool is_pinned = policy_.kind == Kind::automatic && requests[root].place >= Ename::placed_at;
      const std::size_t in_turn =
          policy_.kind == Kind::round_robin ? index % workers_ : index * workers_ / roots.size();
      by_cluster_[root] = static_cast<unsigned short>(
          is_pinned || policy_.kind == Kind::random ? place(root, requests[root].place) : in_turn);
    }
  }
  for (std::size_t rank = driver_rank; rank < requests.size(); ++rank)
    by_cluster_[rank] = by_cluster_[requests[rank].cluster];
}

}  // namespace sim
