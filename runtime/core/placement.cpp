#include "runtime/core/placement.h"

namespace sim {

Placement::Placement(const PlacementPolicy& policy, int workers, const std::vector<PlacementRequest>& requests)
    : policy_(policy), workers_(static_cast<unsigned>(workers)), by_cluster_(requests.size()) {
  using Kind = PlacementPolicy::Kind;
  std::vector<unsigned> in_turn;
  for (unsigned rank = driver_rank + 1; rank < requests.size(); ++rank) {
    const PlacementRequest& request = requests[rank];
    if (request.cluster != rank) continue;
    if (policy.kind == Kind::random || (policy.kind == Kind::automatic && request.place >= Ename::placed_at)) {
      by_cluster_[rank] = static_cast<unsigned short>(place(rank, request.place));
    } else {
      in_turn.push_back(rank);
    }
  }
  for (std::size_t index = 0; index < in_turn.size(); ++index) {
    const std::size_t worker = policy.kind == Kind::round_robin ? index % workers_ : index * workers_ / in_turn.size();
    by_cluster_[in_turn[index]] = static_cast<unsigned short>(worker);
  }
}

}  // namespace sim
