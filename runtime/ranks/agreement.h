// Every rank runs set-up for itself, so all must start from the same things. These make sure that they do. Each is
// called by all ranks, and throws UsageError on all or on none; only rank 0's has the reason.
#pragma once

#include <functional>
#include <span>

#include "runtime/placement/placement.h"
#include "runtime/transport/ranks.h"

namespace sim {

// For a step that may throw UsageError on only some ranks. 'ranks' is null in the only process.
void run_together(Ranks* ranks, const std::function<void()>& step);

void agree_on_program(Ranks& ranks);
void agree_on_maths(Ranks& ranks);

// The model's parameters must have been set.
void agree_on_arguments(Ranks& ranks, const Model& model, std::span<char* const> arguments);

// Those read so far.
void agree_on_input_files(Ranks& ranks);

void agree_on_checkpoint(Ranks& ranks, const std::string& path, std::uint64_t checksum);

void agree_on_placement(Ranks& ranks, const Placement& placement);

}  // namespace sim
