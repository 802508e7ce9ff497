#include "support/range.h"

#include <algorithm>
#include <cmath>
#include <initializer_list>

namespace sim {
namespace {

// In means. The chance of a longer draw is e to the minus this, and a finite end keeps '1 + (int) expon(5)' from
// wrapping.
constexpr double longest_exponential = 1e4;

Range spanning(std::initializer_list<double> corners) {
  if (std::ranges::any_of(corners, [](double corner) { return std::isnan(corner); })) return any_value;
  return {std::min(corners), std::max(corners)};
}

// An infinite end stands for "no bound", so zero times it is zero.
double times(double a, double b) { return a == 0 || b == 0 ? 0 : a * b; }

}  // namespace

Range exactly(double value) { return spanning({value}); }

// The margin is several roundings wide, so that a quotient cannot be rounded across a whole number either.
Range unrounded(Range a) {
  const auto margin = [](double end) {
    return std::isinf(end) || std::fabs(end) < exact_integers ? 0 : std::fabs(end) * 0x1p-50;
  };
  return {a.low - margin(a.low), a.high + margin(a.high)};
}

Range negation(Range a) { return {-a.high, -a.low}; }
Range magnitude(Range a) { return {std::max({a.low, -a.high, 0.0}), std::max(-a.low, a.high)}; }
Range rounded(Range a) { return {std::floor(a.low), std::ceil(a.high)}; }
Range sum(Range a, Range b) { return spanning({a.low + b.low, a.high + b.high}); }
Range difference(Range a, Range b) { return sum(a, negation(b)); }

Range product(Range a, Range b) {
  return spanning({times(a.low, b.low), times(a.low, b.high), times(a.high, b.low), times(a.high, b.high)});
}

Range quotient(Range a, Range b) {
  if (b.low <= 0 && b.high >= 0) return any_value;
  return spanning({a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high});
}

Range modulo(Range dividend, Range divisor) {
  const double largest = std::max(magnitude(divisor).high - 1, 0.0);
  return {dividend.low < 0 ? -largest : 0, dividend.high > 0 ? largest : 0};
}

Range masked(Range a, Range b) {
  if (a.low < 0 && b.low < 0) return any_value;
  return {0, std::min(a.low < 0 ? infinity : a.high, b.low < 0 ? infinity : b.high)};
}

Range either(Range a, Range b) { return {std::min(a.low, b.low), std::max(a.high, b.high)}; }
Range lesser(Range a, Range b) { return {std::min(a.low, b.low), std::min(a.high, b.high)}; }
Range greater(Range a, Range b) { return {std::max(a.low, b.low), std::max(a.high, b.high)}; }
Range exponential_draw(Range mean) { return product(mean, {0, longest_exponential}); }
Range uniform_draw(Range low, Range high) { return sum(low, product(difference(high, low), {0, 1})); }
Range integer_draw(Range low, Range high) { return {low.low, std::max(low.low, high.high - 1)}; }

Range wrapped_into(Range a, Range limits) {
  const Range cut{std::trunc(a.low), std::trunc(a.high)};
  return cut.low >= std::max(limits.low, 1 - exact_integers) && cut.high <= std::min(limits.high, exact_integers - 1)
             ? cut
             : limits;
}

Range cut_into(Range a, Range limits) {
  return {std::clamp(std::trunc(a.low), limits.low, limits.high),
          std::clamp(std::trunc(a.high), limits.low, limits.high)};
}

Range as_float(Range a) { return {static_cast<float>(a.low), static_cast<float>(a.high)}; }

}  // namespace sim
