// The options that say what --trace shows.
#pragma once

#include <span>
#include <string>

#include "runtime/model/description.h"
#include "runtime/settings/options.h"

namespace sim {

struct TraceOption {
  const char* name;
  const char* value;
  const char* help;

  // Called for each use. Throws UsageError.
  void (*read)(const std::string& text, const Model& model, TraceOptions& options);
};

std::span<const TraceOption> trace_options();

// FROM:TO, where either may be left out, or one time. Throws UsageError.
Interval read_times(const std::string& option, const std::string& text);

// Once all options are read: picks the trace's format, and turns off the optimistic protocols' short cuts that would
// change what is seen.
void settle_what_is_seen(const Model& model, RunOptions& options);

}  // namespace sim
