// Estimates with their intervals, drawn one above the other.
#pragma once

#include <string>
#include <vector>

namespace sim {

// The half-width is left out if it is 0 or not finite.
std::string with_interval(double centre, double half_width, int digits = 6);

struct NamedInterval {
  std::string name;
  double centre;
  double half_width;
};

// Leaves out those with no finite centre. Differences are drawn beside 0, and in grey unless they are clear of it.
std::string intervals_figure(const std::string& title, std::vector<NamedInterval> intervals, bool are_differences);

}  // namespace sim
