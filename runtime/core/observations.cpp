#include "runtime/core/observations.h"

#include <cmath>

#include "runtime/core/text.h"
#include "runtime/model/context.h"

namespace sim {

void ObservedTally::add(double value) {
  if (count == 0 || value < min) min = value;
  if (count == 0 || value > max) max = value;
  const auto before = static_cast<double>(count++);
  const double distance = value - mean;
  const double shift = distance / (before + 1);
  squares += before * shift * distance;
  mean += shift;
}

void Observations::add(std::string_view name, double value) {
  auto found = tallies_.lower_bound(name);
  if (found == tallies_.end() || found->first != name) found = tallies_.emplace_hint(found, name, ObservedTally{});
  found->second.add(value);
}

void Observations::report(Context& context) const {
  for (const auto& [name, tally] : tallies_) {
    const String title = model_string(name);
    const double variance = tally.count < 2 ? 0 : tally.squares / static_cast<double>(tally.count - 1);
    context.report(title + " count", tally.count);
    context.report(title + " mean", tally.mean);
    context.report(title + " stddev", std::sqrt(variance));
    context.report(title + " min", tally.min);
    context.report(title + " max", tally.max);
  }
}

}  // namespace sim
