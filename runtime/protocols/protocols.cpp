#include "runtime/protocols/protocols.h"

#include <algorithm>
#include <array>

#include "runtime/core/cores.h"
#include "runtime/core/partition.h"

namespace sim {
namespace {

constexpr std::array algorithms{
    Protocol{"sequential", run_sequential, 0, false},    Protocol{"conditional", run_conditional, 1, false},
    Protocol{"null-message", run_null_message, 1, true}, Protocol{"cct", run_cct, 4, true},
    Protocol{"time-warp", run_time_warp, 1, false},      Protocol{"btb", run_btb, 1, false},
};

constexpr auto names = std::to_array<std::string_view>(
    {"sequential", "conservative", "optimistic", "auto", "conditional", "null-message", "cct", "time-warp", "btb"});

// With fewer, a round or a rollback costs more than the events between two of them.
constexpr std::size_t fewest_entities_for_each_thread = 16;

// Whether a good share of the founders are not of the commonest type.
bool is_mixed(const std::vector<TypeId>& types) {
  std::vector<std::size_t> counts(std::ranges::max(types) + std::size_t{1});
  for (const TypeId type : types) ++counts[type];
  return std::ranges::max(counts) * 4 < types.size() * 3;
}

// Several workers for each thread even out the load, but more than the cores can run would only add channels.
int workers_for(const Protocol& protocol, int threads) {
  const int each = protocol.workers_for_each_thread;
  return std::max(each * (each > 1 ? std::min(threads, available_cores()) : threads), 1);
}

}  // namespace

std::span<const std::string_view> protocol_names() { return names; }

const Protocol& choose_protocol(std::string_view name, const Simulation& simulation) {
  if (name == "auto") name = advise(simulation).protocol;
  if (name == "optimistic") name = "time-warp";
  if (name == "conservative") name = advise(simulation).conservative;
  return *std::ranges::find(algorithms, name, &Protocol::name);
}

void distribute_for(const Protocol& protocol, Simulation& simulation) {
  simulation.distribute(workers_for(protocol, simulation.options().threads),
                        protocol.gains_from_pipelines && advise(simulation).lookahead == 0);
  if (simulation.options().placement_output.empty()) simulation.forget_setup();
}

Advice advise(const Simulation& simulation) {
  const EntityGraph& graph = simulation.graph();
  const bool is_one_process = simulation.rank_count() == 1;
  const auto threads = static_cast<unsigned>(std::max(simulation.options().threads * simulation.rank_count(), 2));
  const Components instant(graph, true);
  const Components cycles(graph, false);
  Advice advice{graph.stray_delay,
                graph.is_outline() || graph.stray_delay != infinity || !can_cut_in_order(cycles, threads),
                "conditional"};
  for (const EntityGraph::Link& link : graph.links) {
    const bool stay_together = instant.of[link.from] == instant.of[link.to] && can_cut_in_order(instant, threads);
    if (!stay_together) advice.lookahead = std::min(advice.lookahead, link.delay);
  }

  if (advice.lookahead > 0) {
    advice.reason = "every message between workers has a delay, so each round can run a whole window of events";
  } else if (!advice.has_large_cycles) {
    // Tasks cost more than a fixed share for each thread, but even out a load that differs from one type to another.
    const auto parts =
        static_cast<unsigned>(workers_for(choose_protocol("cct", simulation), static_cast<int>(threads)));
    advice.conservative = is_one_process && is_mixed(simulation.founder_types()) && can_cut_in_order(cycles, parts)
                              ? "cct"
                              : "null-message";
    advice.reason = "some messages have no delay, but they flow one way, so the workers can form a pipeline";
  } else {
    advice.reason = "messages with no delay may go round between workers, so only speculation can run far ahead";
  }
  advice.protocol = advice.lookahead > 0 || !advice.has_large_cycles ? advice.conservative : "time-warp";
  if (is_one_process && graph.weights.size() < fewest_entities_for_each_thread * threads) {
    advice.protocol = "sequential";
    advice.reason =
        "set-up makes few entities, so parallel runs pay only if their events are long or they make many more";
  }
  return advice;
}

}  // namespace sim
