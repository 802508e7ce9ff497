// The protocols. Each takes a simulation from the end of set-up to the start of wrap-up, with the same result.
#pragma once

#include <span>
#include <string_view>

#include "runtime/core/simulation.h"

namespace sim {

void run_sequential(Simulation& simulation);
void run_conditional(Simulation& simulation);
void run_time_warp(Simulation& simulation);

struct Protocol {
  std::string_view name;       // on the command line
  std::string_view algorithm;  // in --stats
  bool parallel;
  void (*run)(Simulation& simulation);
};

std::span<const Protocol> protocols();

// Null if there is none of that name.
const Protocol* find_protocol(std::string_view name);

}  // namespace sim
