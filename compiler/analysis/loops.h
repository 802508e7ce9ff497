// Which loops end, and which end soon. Code that runs ahead of its time must not keep an earlier error from being
// found.
#pragma once

#include <vector>

#include "compiler/analysis/flow_graph.h"

namespace simc {

// 'for (...; i < n; i++)' over signed integers, where the body changes neither. It ends, though perhaps not for years.
bool is_counted(const Stmt& loop);

// Whether a loop can come round with no wait or hold on the way.
bool repeats_without_blocking(const FlowGraph::Node& head);

// Whether the counted loops in these nodes of an entity's body, and in all that they call, are sure to be over in a
// moment. One pass over a container is, since memory limits it.
bool ends_soon(const Function& body, const std::vector<const FlowGraph::Node*>& nodes);

}  // namespace simc
