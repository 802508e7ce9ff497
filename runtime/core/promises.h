// Holds a model to its 'lookahead', 'channel' and 'advance', under every protocol.
#pragma once

#include "runtime/model/entity.h"

namespace sim {

// The earliest arrival that keeps a promised bound, allowing for rounding.
constexpr double with_slack(double bound) { return bound * (1 - 0x1p-48); }

void check_lookahead(const Promises& promises, double arrival, Site site);

// For something sent to another entity.
void check_promises(const Promises& promises, Ename to, double now, double arrival, Site site);

}  // namespace sim
