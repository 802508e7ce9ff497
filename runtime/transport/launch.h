// Whether this process is one of several that a launcher started, and starting MPI if it is.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "runtime/transport/network.h"

namespace sim {

struct Launch {
  int rank;
  int size;
};

// From the variables that Open MPI's mpirun, MPICH's mpiexec and Slurm's srun set. Nothing if this process is alone.
std::optional<Launch> find_launch();

// Null, with the reason in 'problem', if MPI cannot join the launcher's processes.
std::unique_ptr<Network> start_network(const Launch& launch, std::string& problem);

}  // namespace sim
