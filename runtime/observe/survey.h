// What --survey prints: the graph of the entities that set-up made, and the protocol that it suggests.
#pragma once

#include <string>

#include "runtime/model/description.h"
#include "runtime/protocols/planner.h"

namespace sim {

std::string survey_json(const Model& model, const std::vector<TypeId>& types, const EntityGraph& graph,
                        const Advice& advice);

}  // namespace sim
