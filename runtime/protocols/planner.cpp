#include "runtime/protocols/planner.h"

#include <algorithm>

#include "runtime/placement/partition.h"
#include "runtime/system/cores.h"

namespace sim {
namespace {

// With fewer, a round or a rollback costs more than the events between two of them.
constexpr std::size_t fewest_entities_for_each_thread = 16;

// A sequential run takes independent regions in turn, so that each finds its entities in the cache. Fewer than this
// fit there together, and more parts than that cost more memory than they are worth.
constexpr unsigned fewest_parts = 8;
constexpr unsigned most_parts = 256;

constexpr std::string_view one_region =
    "the model is one region: its entities ask and answer each other with no delay, so threads can gain nothing";

// Whether a good share of the entities are not of the commonest type.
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

std::vector<std::string_view> protocol_names() {
  std::vector<std::string_view> names{"sequential", "conservative", "optimistic", "auto"};
  for (const ProtocolFacts& facts : protocol_facts) {
    if (facts.is_parallel()) names.push_back(facts.name);
  }
  return names;
}

bool Planner::is_one_region() const {
  const Regions& regions = graph_.regions;
  return regions.exist() && regions.count <= 1 && !regions.may_multiply && !regions.has_pins && setting_.ranks == 1;
}

RunPlan Planner::sequential_plan() const {
  const Regions& regions = graph_.regions;
  if (!setting_.may_split_sequential_run || regions.count < fewest_parts || regions.has_crossings || regions.has_pins)
    return {find_protocol("sequential")};
  return {.protocol = find_protocol("sequential"),
          .workers = static_cast<int>(std::min(regions.count, most_parts)),
          .reason = "its regions never reach each other, so they take turns"};
}

RunPlan Planner::plan_for(std::string_view name) {
  if (name != "sequential" && is_one_region() && !setting_.must_keep_protocol)
    return {.protocol = find_protocol("sequential"), .reason = one_region};
  if (name == "auto") name = advice().protocol;
  if (name == "optimistic") name = "time-warp";
  if (name == "conservative") name = advice().conservative;
  const Protocol& protocol = *find_protocol(name);
  if (!protocol.is_parallel()) return sequential_plan();
  return {&protocol, workers_for(protocol, setting_.threads), protocol.gains_from_pipelines && advice().lookahead == 0};
}

const Advice& Planner::advice() {
  if (!advice_) advice_ = advise();
  return *advice_;
}

Advice Planner::advise() const {
  const bool is_one_process = setting_.ranks == 1;
  const auto threads = static_cast<unsigned>(std::max(setting_.threads * setting_.ranks, 2));
  const Components instant(graph_, true);
  const Components cycles(graph_, false);
  Advice advice{graph_.stray_delay,
                graph_.is_outline() || graph_.stray_delay != infinity || !can_cut_in_order(cycles, threads),
                "conditional"};
  for (const EntityGraph::Link& link : graph_.links) {
    const bool stay_together = graph_.regions.joins(link.from, link.to) ||
                               (instant.of[link.from] == instant.of[link.to] && can_cut_in_order(instant, threads));
    if (!stay_together) advice.lookahead = std::min(advice.lookahead, link.delay);
  }

  if (advice.lookahead > 0) {
    advice.reason = "every message between workers has a delay, so each round can run a whole window of events";
  } else if (!advice.has_large_cycles) {
    // Tasks cost more than a fixed share for each thread, but even out a load that differs from one type to another.
    const auto parts = static_cast<unsigned>(workers_for(*find_protocol("cct"), static_cast<int>(threads)));
    advice.conservative =
        is_one_process && is_mixed(types_) && can_cut_in_order(cycles, parts) ? "cct" : "null-message";
    advice.reason = "some messages have no delay, but they flow one way, so the workers can form a pipeline";
  } else {
    advice.reason = "messages with no delay may go round between workers, so only speculation can run far ahead";
  }
  advice.protocol = advice.lookahead > 0 || !advice.has_large_cycles ? advice.conservative : "time-warp";
  if (is_one_region()) {
    advice.protocol = "sequential";
    advice.reason = one_region;
  } else if (is_one_process && graph_.regions.count < 2 &&
             graph_.weights.size() < fewest_entities_for_each_thread * threads) {
    advice.protocol = "sequential";
    advice.reason =
        "set-up makes few entities, so parallel runs pay only if their events are long or they make many more";
  }
  return advice;
}

}  // namespace sim
