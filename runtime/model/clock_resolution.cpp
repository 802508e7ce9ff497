#include "runtime/model/clock_resolution.h"

#include <algorithm>
#include <cmath>

namespace sim {
namespace {

// From here on, a double is no finer than a tick.
constexpr double most_ticks = 0x1p52;

// Several times what a few operations on doubles can be wrong by.
constexpr double arithmetic_error = 0x1p-48;

}  // namespace

ClockResolution::ClockResolution(double tick) : numerator_(tick) {
  constexpr int most_exact_decimals = 22;
  constexpr double most_digits = 1e9;
  double scale = 1;
  for (int decimals = 0; decimals <= most_exact_decimals && tick * scale < most_digits; ++decimals, scale *= 10) {
    if (std::round(tick * scale) / scale != tick) continue;
    numerator_ = std::round(tick * scale);
    denominator_ = scale;
    return;
  }
  // Such as a second, on a clock of minutes.
  if (const double parts = std::round(1 / tick); 1 / parts == tick) {
    numerator_ = 1;
    denominator_ = parts;
  }
}

double ClockResolution::ticks_in(double time) const { return std::round(time * denominator_ / numerator_); }

double ClockResolution::after(double now, double delay) const {
  if (numerator_ == 0 || !(delay > 0)) return now + delay;
  const double length = ticks_in(delay);
  if (length == 0) return now;
  if (length >= most_ticks) return now + delay;
  const double ticks = ticks_in(now) + length;
  return ticks < most_ticks ? std::max(now, time_of(ticks)) : now + time_of(length);
}

// What lies half way between two ticks may go either way.
double ClockResolution::least_rounded(double bound) const {
  const double ticks = ticks_in(bound * (1 - arithmetic_error));
  return bound > 0 && ticks < most_ticks ? time_of(ticks) : bound;
}

double ClockResolution::corrected(double time) const {
  if (numerator_ == 0 || !(ticks_in(time) < most_ticks)) return time;
  const double nearest = time_of(ticks_in(time));
  return std::fabs(nearest - time) <= time * arithmetic_error ? nearest : time;
}

}  // namespace sim
