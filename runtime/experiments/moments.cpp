#include "runtime/experiments/moments.h"

#include <array>
#include <cmath>
#include <numeric>

#include "runtime/model/text.h"

namespace sim {

double number_in(const NamedValue& value) {
  return value.kind == NamedValue::Kind::number ? parse_number(model_string(value.text)) : NAN;
}

// To five digits: a table, and then the Cornish-Fisher series in 1 / freedom.
double student_bound(std::size_t freedom) {
  constexpr std::array first{12.706205, 4.302653, 3.182446, 2.776445, 2.570582, 2.446912, 2.364624, 2.306004, 2.262157};
  if (freedom <= first.size()) return first[freedom - 1];
  const double x = 1 / static_cast<double>(freedom);
  return 1.959964 + x * (2.372272 + x * (2.822499 + x * (2.555850 + x * 1.589534)));
}

Moments::Moments(std::span<const double> values)
    : count(values.size()),
      mean(static_cast<double>(std::accumulate(values.begin(), values.end(), 0.0L) / static_cast<long double>(count))) {
  for (const long double value : values) squares += (value - mean) * (value - mean);
}

double Moments::half_width() const {
  if (count < 2 || !std::isfinite(mean)) return NAN;
  const auto n = static_cast<long double>(count);
  return student_bound(count - 1) * static_cast<double>(std::sqrt(squares / (n - 1) / n));
}

}  // namespace sim
