// Which loops end, and which end soon. Code that runs ahead of its time must not keep an earlier error from being
// found.
#pragma once

#include <optional>
#include <vector>

#include "compiler/analysis/flow_graph.h"

namespace simc {

// 'for (...; i < n; i++)' over signed integers, where the body changes neither. It ends, though perhaps not for years.
bool is_counted(const Stmt& loop);

// Whether a loop can come round with no wait or hold on the way.
bool repeats_without_blocking(const FlowGraph::Node& head);

// Params, globals and entity parameters that loops count up to. None of them changes during the run.
using LoopLimits = std::vector<const Variable*>;
constexpr int largest_small_limit = 4000;

// Nothing, unless the counted loops in these nodes of an entity's body, and in all that they call, are over in a moment
// while these limits are small. One pass over a container is, since memory bounds it.
std::optional<LoopLimits> limits_to_end_soon(const Entity& entity, const std::vector<const FlowGraph::Node*>& nodes);

}  // namespace simc
