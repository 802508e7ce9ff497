// Interval arithmetic, with which a model works out its lookahead once its values are known. Rounding keeps order, so
// a bound found by the same operations as a value is never on the wrong side of it.
#pragma once

#include "support/numbers.h"

namespace sim {

struct Range {
  double low = -infinity;
  double high = infinity;
};

constexpr Range any_value;

// From here on a double no longer tells one integer from the next.
constexpr double exact_integers = 0x1p53;

Range exactly(double value);
Range unrounded(Range a);  // all the integers whose nearest doubles lie in it
Range negation(Range a);
Range magnitude(Range a);
Range rounded(Range a);  // in either direction
Range sum(Range a, Range b);
Range difference(Range a, Range b);
Range product(Range a, Range b);
Range quotient(Range a, Range b);
Range modulo(Range dividend, Range divisor);
Range masked(Range a, Range b);
Range either(Range a, Range b);
Range lesser(Range a, Range b);
Range greater(Range a, Range b);
Range exponential_draw(Range mean);
Range uniform_draw(Range low, Range high);
Range integer_draw(Range low, Range high);

// As an integer type with these limits holds it. Arithmetic wraps; a double that does not fit is an error.
Range wrapped_into(Range a, Range limits);
Range cut_into(Range a, Range limits);
Range as_float(Range a);

template <class Sequence>
Range any_element(const Sequence& numbers) {
  Range all = numbers.size() == 0 ? any_value : exactly(static_cast<double>(numbers[0]));
  for (long index = 1; index < numbers.size(); ++index) all = either(all, exactly(static_cast<double>(numbers[index])));
  return all;
}

}  // namespace sim
