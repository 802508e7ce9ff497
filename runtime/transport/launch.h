// Whether this process is one of several that a launcher started, and starting MPI if it is.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "runtime/transport/network.h"

namespace sim {

struct Launch {
  int rank = 0;
  int least_size = 1;
  bool knows_size = false;  // else only MPI can tell how many were started
  bool is_forced = false;
};

// From the variables that launchers set, and the user's own two. Nothing if this process is alone.
std::optional<Launch> find_launch();

// Null if MPI cannot join the launcher's processes. 'problem' then has the reason, unless this may be the only one.
std::unique_ptr<Network> start_network(const Launch& launch, std::string& problem);

}  // namespace sim
