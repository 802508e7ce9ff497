// Placement files. docs/protocols.md has the format; files that users have kept must go on opening.
#pragma once

#include <string>
#include <vector>

#include "runtime/core/initial_entities.h"
#include "runtime/placement/entity_graph.h"

namespace sim {

// Gives each initial entity's worker, by id. Throws UsageError if the file is not for this model.
std::vector<unsigned short> read_placement_file(const std::string& path, const Model& model,
                                                const std::vector<TypeId>& types, int workers);

// From the traffic of a finished run, and what was expected of it.
std::string placement_file_text(const Model& model, const InitialEntities& initial, EntityGraph measured,
                                const EntityGraph& expected, int threads);

}  // namespace sim
