// --params: a TOML file with a line NAME = VALUE for each parameter that it sets.
// --scenarios: the same, under a [name] for each scenario.
#pragma once

#include <string>

#include "runtime/experiments/plan.h"

namespace sim {

// These throw UsageError.
void read_parameter_file(const Model& model, const std::string& path);
std::vector<Scenario> read_scenario_file(const Model& model, const std::string& path);

}  // namespace sim
