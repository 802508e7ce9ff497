// The run options of a built model.
#pragma once

#include <variant>

#include "runtime/core/model_error.h"
#include "runtime/core/options.h"
#include "runtime/model/description.h"

namespace sim {

// Sets the model's parameters too. Gives a status instead if there is nothing to run: after --help, or a mistake.
std::variant<RunOptions, ExitStatus> read_command_line(const Model& model, int argc, char** argv);

ExitStatus report_mistake(const Model& model, const std::runtime_error& mistake);

}  // namespace sim
