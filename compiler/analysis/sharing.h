// Warns of shared variables that nothing shares, and of guards that can become true with nothing to test them again.
// Both look only at types of entity, and stay silent where in doubt.
#pragma once

#include "compiler/analysis/topology.h"

namespace simc {

void warn_of_unshared_variables(const Program& program, const Topology& topology, Diagnostics& diagnostics);
void warn_of_stale_guards(const Program& program, const Topology& topology, Diagnostics& diagnostics);

}  // namespace simc
