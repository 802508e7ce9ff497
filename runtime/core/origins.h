// Turns the origins of runtime/model/origins.h into text.
#pragma once

#include <string>

#include "runtime/model/description.h"

namespace sim {

class Types;

Site site_of_origin(const Model& model, long origin);

// A line that says where the model made one of the library's entities. Empty for any other.
std::string note_on_making(const Types& types, const Entity& entity);

}  // namespace sim
