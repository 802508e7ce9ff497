// What clock_resolution() makes of times. The clock starts on a tick, so rounding each delay keeps it on one, and a
// delay lasts equally long whenever it begins.
#pragma once

namespace sim {

// A delay in a model that calls clock_resolution(). Any other model's are plain numbers, and cost it nothing.
struct Rounded {
  explicit Rounded(double delay) : length(delay) {}
  operator double() const { return length; }

  double length;
};

class ClockResolution {
 public:
  ClockResolution() = default;  // rounds nothing
  explicit ClockResolution(double tick);

  // When a delay ends. It is no later than 'now' if the delay is not valid.
  double after(double now, double delay) const;

  // The least that a time or a delay can be once it is rounded, if it was at least 'bound' before.
  double least(double bound) const { return numerator_ == 0 ? bound : least_rounded(bound); }

  // The tick that a time misses only by the error of its arithmetic, as 3 * 0.7 misses 2.1; or else the time itself.
  double corrected(double time) const;

 private:
  double least_rounded(double bound) const;
  double ticks_in(double time) const;
  double time_of(double ticks) const { return ticks * numerator_ / denominator_; }

  // A tick, in whole numbers where it can be: one division then gives the double nearest to the true time.
  double numerator_ = 0;
  double denominator_ = 1;
};

}  // namespace sim
