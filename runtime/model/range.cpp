#include "runtime/model/range.h"

#include <algorithm>
#include <cmath>
#include <initializer_list>

namespace sim {
namespace {

Range spanning(std::initializer_list<double> corners) {
  if (std::ranges::any_of(corners, [](double corner) { return std::isnan(corner); })) return any_value;
  return {std::min(corners), std::max(corners)};
}

// An infinite end stands for "no bound", so zero times it is zero.
double product(double a, double b) { return a == 0 || b == 0 ? 0 : a * b; }

}  // namespace

Range exactly(double value) { return spanning({value}); }
Range operator-(Range a) { return {-a.high, -a.low}; }
Range operator+(Range a, Range b) { return spanning({a.low + b.low, a.high + b.high}); }
Range operator-(Range a, Range b) { return a + -b; }

Range operator*(Range a, Range b) {
  return spanning({product(a.low, b.low), product(a.low, b.high), product(a.high, b.low), product(a.high, b.high)});
}

Range operator/(Range a, Range b) {
  if (b.low <= 0 && b.high >= 0) return any_value;
  return spanning({a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high});
}

Range either(Range a, Range b) { return {std::min(a.low, b.low), std::max(a.high, b.high)}; }
Range lesser(Range a, Range b) { return {std::min(a.low, b.low), std::min(a.high, b.high)}; }
Range greater(Range a, Range b) { return {std::max(a.low, b.low), std::max(a.high, b.high)}; }
Range range_of_abs(Range a) { return {std::max({a.low, -a.high, 0.0}), std::max(-a.low, a.high)}; }

Range range_of_remainder(Range dividend, Range divisor) {
  const double largest = range_of_abs(divisor).high - 1;
  return {dividend.low < 0 ? -largest : 0, dividend.high > 0 ? largest : 0};
}

Range range_of_expon(Range mean) { return mean * Range{0, infinity}; }

Range range_of_uniform(Range low, Range high) { return low + (high - low) * Range{0, 1}; }

Range range_of_urand(Range low, Range high) { return {low.low, std::max(low.low, high.high - 1)}; }

Range as_integer(Range a, double lowest, double highest) {
  // Past 2^53 a double no longer tracks the integer exactly.
  constexpr double exact = 0x1p53;
  const Range cut{std::trunc(a.low), std::trunc(a.high)};
  return cut.low >= std::max(lowest, -exact) && cut.high <= std::min(highest, exact) ? cut : Range{lowest, highest};
}

Range as_float(Range a) { return {static_cast<float>(a.low), static_cast<float>(a.high)}; }

}  // namespace sim
