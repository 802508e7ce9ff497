// A report's drawing and table of which entity types send to which, and how soon.
#pragma once

#include <string>

#include "runtime/model/description.h"
#include "runtime/placement/entity_graph.h"

namespace sim {

std::string topology_html(const Model& model, const Census& census);

}  // namespace sim
