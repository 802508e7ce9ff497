// What is kept of one run.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "runtime/io/output.h"

namespace sim {

// A level's means over equal parts of the time that it was measured for.
struct LevelCurve {
  std::string title;
  double from = 0;
  double to = 0;
  std::vector<double> means;
};

template <class Named>
std::vector<std::string> names_of(const std::vector<Named>& all) {
  std::vector<std::string> names;
  names.reserve(all.size());
  for (const Named& one : all) names.push_back(one.name);
  return names;
}

struct RunRecord {
  std::uint64_t seed = 0;
  bool has_failed = false;
  std::vector<NamedValue> parameters;
  std::vector<NamedValue> results;    // in the order reported; none if the run has failed
  std::string details_html;           // for --report, from the first run only
  bool was_stopped = false;           // with the experiment, so that it says nothing
  std::vector<std::string> observed;  // the names given to observe(), whose tallies are the last results
  std::vector<LevelCurve> levels;     // for --report, from the first runs at each point

  // The experiment adds these.
  std::size_t point = 0;
  std::optional<std::string> scenario;
};

}  // namespace sim
