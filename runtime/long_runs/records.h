// The entities, clusters and events of a paused run, as a checkpoint holds them. A record says nothing of workers, so
// any layout can take it.
#pragma once

#include <functional>
#include <span>
#include <string_view>

#include "runtime/io/record_spool.h"
#include "runtime/long_runs/format.h"
#include "runtime/simulation/simulation.h"

namespace sim {

// Records may be unpacked only by a build that has the same. So their form can change freely.
std::uint64_t build_digest(const Model& model);

// Gives those of this process to 'take', in batches that are never empty.
void pack_records(Simulation& simulation, const std::function<void(Bytes batch)>& take);

// Replaces what set-up has left on this process's workers by their share of the records. Throws Malformed.
void unpack_records(Simulation& simulation, std::span<const std::string_view> batches);

// Those of observe(), which the first rank has, and how far its spool has got. Unpacking throws Malformed.
std::string pack_tallies(Simulation& simulation);
SpoolMark spool_mark_in(std::string_view tallies);
void unpack_tallies(Simulation& simulation, std::string_view bytes);

}  // namespace sim
