// A report's drawing and table of which entity types send to which, and how soon.
#pragma once

#include <string>

#include "runtime/model/description.h"
#include "runtime/placement/entity_graph.h"

namespace sim {

std::string topology_html(const Model& model, const Census& census);

// The library's own names begin with two underscores, and mean nothing to the reader: "__pool_request" is a "request".
std::string without_private_names(const std::string& text);

}  // namespace sim
