// A sequential run whose workers never reach each other. Each goes on for a while before the next, and so finds its
// entities in the cache. Their output is held, and merged in the order of the events.
#pragma once

#include "runtime/protocols/engine_options.h"
#include "runtime/transport/team.h"

namespace sim {

void run_parts_in_turn(Team& team, const EngineOptions& options);

}  // namespace sim
