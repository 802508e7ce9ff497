// The ways in which a run ends early.
#pragma once

#include <stdexcept>
#include <string>

#include "runtime/model/failure.h"

namespace sim {

enum ExitStatus : int { exit_done = 0, exit_failed = 1, exit_usage = 2, exit_model_error = 3 };

// A mistake on the command line, or in a file that it names.
struct UsageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Thrown out of an event that may never be committed, when going on could do harm.
struct Abandoned {};

[[noreturn]] void fail(Site site, const std::string& text);

// For a site that is not in the code that is running.
[[noreturn]] void fail_without_calls(Site site, const std::string& text);

// Ends the process at once, from any thread, for a reason outside the model.
[[noreturn]] void fatal(const std::string& text);

// For fatal() to say which of several has failed.
void name_process(const std::string& name);

}  // namespace sim
