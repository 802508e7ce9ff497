// The run options of a built model.
#pragma once

#include <optional>

#include "runtime/experiments/plan.h"
#include "runtime/model/description.h"
#include "runtime/settings/options.h"
#include "runtime/system/exit.h"

namespace sim {

struct CommandLine {
  RunOptions options;
  std::optional<Plan> experiment;
};

// Sets the model's parameters too. Gives nothing after --help. Throws UsageError.
std::optional<CommandLine> read_command_line(const Model& model, int argc, char** argv, int default_threads);

ExitStatus report_mistake(const Model& model, const std::runtime_error& mistake);

}  // namespace sim
