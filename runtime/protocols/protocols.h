// The protocols. Each takes a simulation from the end of set-up to the start of wrap-up, with the same result.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "runtime/core/simulation.h"

namespace sim {

void run_sequential(Simulation& simulation);
void run_conditional(Simulation& simulation);
void run_null_message(Simulation& simulation);
void run_cct(Simulation& simulation);
void run_time_warp(Simulation& simulation);
void run_btb(Simulation& simulation);

struct Protocol {
  std::string_view name;
  void (*run)(Simulation& simulation);
  int workers_for_each_thread;  // 0 for just one worker
  bool gains_from_pipelines;
};

// The names that --protocol takes.
std::span<const std::string_view> protocol_names();

// The algorithm for one of those names, by the analysis alone. Set-up must have run.
const Protocol& choose_protocol(std::string_view name, const Simulation& simulation);

// Makes the workers that the protocol wants, and places the founders.
void distribute_for(const Protocol& protocol, Simulation& simulation);

// What the graph of the founders suggests.
struct Advice {
  double lookahead;               // the least delay between entities that are not kept together
  bool has_large_cycles;          // too large to give to one worker
  std::string_view conservative;  // the best of the conservative algorithms
  std::string_view protocol;      // the best of all
  std::string_view reason;
};

Advice advise(const Simulation& simulation);

}  // namespace sim
