// The ways in which the process ends, other than by a model error.
#pragma once

#include <stdexcept>
#include <string>

namespace sim {

enum ExitStatus : int { exit_done = 0, exit_failed = 1, exit_usage = 2, exit_model_error = 3 };

// A mistake on the command line, or in a file that it names.
struct UsageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Ends the process at once, from any thread, for a reason outside the model.
[[noreturn]] void fatal(const std::string& text);

// For fatal() to say which of several has failed.
void name_process(const std::string& name);

}  // namespace sim
