#include "runtime/io/observations.h"

#include <array>
#include <cmath>

#include "runtime/io/output.h"
#include "runtime/model/context.h"
#include "runtime/model/text.h"

namespace sim {
namespace {

constexpr std::array figure_endings{" mean", " stddev", " min", " max"};

}  // namespace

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
    const double stddev = tally.count < 2 ? NAN : std::sqrt(tally.squares / static_cast<double>(tally.count - 1));
    const std::array figures{tally.mean, stddev, tally.min, tally.max};
    context.report(model_string(name + " count"), tally.count);
    for (std::size_t index = 0; index < figures.size(); ++index)
      context.report_figure(model_string(name + figure_endings[index]), figures[index], 0);
  }
}

std::vector<std::string> Observations::names() const {
  std::vector<std::string> all;
  for (const auto& [name, tally] : tallies_) all.push_back(name);
  return all;
}

std::vector<NamedValue> Observations::empty_results(const std::string& name) {
  std::vector<NamedValue> results{{name + " count", NamedValue::Kind::number, "0", NumberType::integer}};
  for (const char* ending : figure_endings) results.push_back({name + ending, NamedValue::Kind::number, ""});
  return results;
}

}  // namespace sim
