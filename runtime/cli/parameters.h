// Sets a model's 'param's from text.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

#include "runtime/model/description.h"

namespace sim {

// A mistake on the command line.
struct UsageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Takes "NAME=VALUE". Throws UsageError.
void set_parameter(const Model& model, std::string_view assignment);

// A section for --help.
std::string describe_parameters(const Model& model);

}  // namespace sim
