// The protocols. Each runs a team's events up to its workers' end, with the same result.
#pragma once

#include <string_view>

#include "runtime/protocols/engine_options.h"
#include "support/protocols.h"

namespace sim {

struct Team;

#define SIMC_PROTOCOL(name, function, ...) void function(Team& team, const EngineOptions& options);
#include "support/protocols.def"
#undef SIMC_PROTOCOL

struct Protocol : ProtocolFacts {
  void (*run)(Team& team, const EngineOptions& options);
};

// Null unless the name is that of one algorithm.
const Protocol* find_protocol(std::string_view name);

}  // namespace sim
