// What is kept of one run.
#pragma once

#include <cstdint>
#include <vector>

#include "runtime/io/output.h"

namespace sim {

struct RunRecord {
  std::uint64_t seed = 0;
  bool has_failed = false;
  std::vector<NamedValue> parameters;
  std::vector<NamedValue> results;    // in the order reported; none if the run has failed
  std::string details_html;           // for --report, from the first run only
  bool was_stopped = false;           // with the experiment, so that it says nothing
  std::vector<std::string> observed;  // the names given to observe(), whose tallies are the last results
};

}  // namespace sim
