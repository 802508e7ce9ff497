#include "runtime/model/figure.h"

#include <cmath>

namespace sim {

Figure Figure::with(char operation, Figure other) const {
  const bool is_missing = is_missing_ || other.is_missing_;
  switch (operation) {
    case '+':
      return {is_missing, value_ + other.value_};
    case '-':
      return {is_missing, value_ - other.value_};
    case '/':
      return {is_missing, value_ / other.value_};
    default:
      break;
  }
  // The mean times a count of 0 is 0, whatever the mean.
  const auto is_zero = [](Figure factor) { return !factor.is_missing_ && factor.value_ == 0; };
  return {is_missing && !is_zero(*this) && !is_zero(other), value_ * other.value_};
}

Figure Figure::through(char function) const {
  switch (function) {
    case 's':
      return {is_missing_, std::sqrt(value_)};
    case 'a':
      return {is_missing_, std::fabs(value_)};
    case 'f':
      return {is_missing_, std::floor(value_)};
    case 'c':
      return {is_missing_, std::ceil(value_)};
    case 'r':
      return {is_missing_, std::round(value_)};
    default:
      return {is_missing_, -value_};
  }
}

void Figure::report(Context& context, const String& name) const {
  is_missing_ ? context.report_figure(name, NAN, value_) : context.report(name, value_);
}

}  // namespace sim
