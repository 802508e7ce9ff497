// The run options of a built model.
#pragma once

#include <optional>

#include "runtime/core/model_error.h"
#include "runtime/core/options.h"
#include "runtime/model/description.h"

namespace sim {

// Sets the model's parameters too. Gives nothing after --help. Throws UsageError.
std::optional<RunOptions> read_command_line(const Model& model, int argc, char** argv, int default_threads);

ExitStatus report_mistake(const Model& model, const std::runtime_error& mistake);

}  // namespace sim
