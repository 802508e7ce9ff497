// Who talks to whom among the founders. It is a guess that guides placement, and no result depends on it.
#pragma once

#include <span>
#include <vector>

namespace sim {

class Simulation;
class Worker;
struct Event;

struct EntityGraph {
  struct Link {
    unsigned from;
    unsigned to;
    double delay;  // the least
    unsigned long weight = 1;
  };

  std::vector<unsigned long> weights;  // by rank; there is no rank 0
  std::vector<Link> links;

  // The least delay of sends whose receivers cannot be told in advance; infinite if there are none.
  double stray_delay = 0;

  // All that is known of a model that is too large for one process: every send counts as stray.
  bool is_outline() const { return weights.empty(); }
};

// From the enames that set-up handed out, and from what the compiler found that each entity does with its parameters.
EntityGraph expected_graph(Simulation& simulation);

// The least delay of all that the graph would have for these of set-up's events.
double least_expected_delay(Worker& worker, std::span<Event* const> events);

// From the traffic of a finished run.
EntityGraph measured_graph(const Simulation& simulation);

// Numbers the strongly connected components so that links never lead to a lower number.
struct Components {
  Components(const EntityGraph& graph, bool only_without_delay);

  std::vector<unsigned> of;     // by rank
  std::vector<unsigned> sizes;  // by component
};

}  // namespace sim
