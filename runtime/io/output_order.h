// Puts the output that several workers have held into the order of its events.
#pragma once

#include <span>
#include <vector>

#include "runtime/io/output.h"

namespace sim {

// The records of one event lie in one batch, and keep their order.
std::vector<const OutputRecord*> in_event_order(std::span<const std::vector<OutputRecord>> batches);

}  // namespace sim
