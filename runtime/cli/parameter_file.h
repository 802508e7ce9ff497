// --params: a TOML file with a line NAME = VALUE for each parameter that it sets.
#pragma once

#include <string>

#include "runtime/model/description.h"

namespace sim {

// Throws UsageError.
void read_parameter_file(const Model& model, const std::string& path);

}  // namespace sim
