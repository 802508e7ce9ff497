// Sets a model's 'param's from text.
#pragma once

#include <string>
#include <string_view>

#include "runtime/core/model_error.h"
#include "runtime/model/description.h"

namespace sim {

// Takes "NAME=VALUE". Throws UsageError.
void set_parameter(const Model& model, std::string_view assignment);

// A section for --help.
std::string describe_parameters(const Model& model);

}  // namespace sim
