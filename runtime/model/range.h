// Interval arithmetic, with which a model works out its lookahead once its parameters are known. Rounding keeps order,
// so a bound found by the same operations as a value is never on the wrong side of it.
#pragma once

#include "runtime/model/arithmetic.h"

namespace sim {

struct Range {
  double low = -infinity;
  double high = infinity;
};

constexpr Range any_value;

Range exactly(double value);
Range operator-(Range a);
Range operator+(Range a, Range b);
Range operator-(Range a, Range b);
Range operator*(Range a, Range b);
Range operator/(Range a, Range b);
Range either(Range a, Range b);
Range lesser(Range a, Range b);
Range greater(Range a, Range b);
Range range_of_abs(Range a);
Range range_of_remainder(Range dividend, Range divisor);
Range range_of_expon(Range mean);
Range range_of_uniform(Range low, Range high);
Range range_of_urand(Range low, Range high);

// The value as an integer type with these limits would hold it: cut toward zero, and anything if it may have wrapped.
Range as_integer(Range a, double lowest, double highest);
Range as_float(Range a);

// The shortest delay in the range. A negative one is an error, so it never arrives.
inline double least_delay(Range delay) { return delay.low > 0 ? delay.low : 0; }

}  // namespace sim
