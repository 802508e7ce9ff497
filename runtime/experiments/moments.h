// The mean of some numbers, and its 95% interval.
#pragma once

#include <cstddef>
#include <span>

#include "runtime/io/output.h"

namespace sim {

// NaN for a text.
double number_in(const NamedValue& value);

// The 97.5% point of Student's t.
double student_bound(std::size_t freedom);

struct Moments {
  explicit Moments(std::span<const double> values);

  // NaN for fewer than two values, or if the mean is not finite.
  double half_width() const;

  std::size_t count;
  double mean;
  long double squares = 0;  // of the distances from the mean
};

}  // namespace sim
