#include "runtime/system/maths_fingerprint.h"

#include <array>
#include <cmath>

#include "runtime/model/random.h"
#include "support/digest.h"

namespace sim {
namespace {

// Two good routines differ on about one argument in a thousand.
constexpr int arguments_for_each = 8192;

// Each is given two numbers between 0 and 1. Checkpoints hold the result, so neither these nor their order may change.
constexpr auto probes = std::to_array<double (*)(double, double)>({
    [](double x, double) { return std::exp(40 * x - 20); },
    [](double x, double) { return std::exp2(40 * x - 20); },
    [](double x, double) { return std::expm1(4 * x - 2); },
    [](double x, double) { return std::log(x + 0.5); },
    [](double x, double) { return std::log2(x + 0.5); },
    [](double x, double) { return std::log10(x + 0.5); },
    [](double x, double) { return std::log1p(x); },
    [](double x, double y) { return std::pow(10 * x, 20 * y - 10); },
    [](double x, double) { return std::sin(20 * x); },
    [](double x, double) { return std::cos(20 * x); },
    [](double x, double) { return std::tan(20 * x); },
    [](double x, double) { return std::asin(x); },
    [](double x, double) { return std::acos(x); },
    [](double x, double) { return std::atan(4 * x); },
    [](double x, double y) { return std::atan2(x - 0.5, y - 0.5); },
    [](double x, double) { return std::sinh(4 * x); },
    [](double x, double) { return std::cosh(4 * x); },
    [](double x, double) { return std::tanh(4 * x); },
    [](double x, double) { return std::asinh(4 * x); },
    [](double x, double) { return std::acosh(4 * x + 1); },
    [](double x, double) { return std::atanh(x); },
    [](double x, double) { return std::cbrt(8 * x); },
    [](double x, double y) { return std::hypot(x, y); },
    [](double x, double) { return std::erf(3 * x); },
    [](double x, double) { return std::erfc(6 * x); },
    [](double x, double) { return std::tgamma(3 * x + 0.5); },
    [](double x, double) {
      int sign = 0;
      return lgamma_r(20 * x + 0.5, &sign);
    },
});

std::uint64_t take_fingerprint() {
  Digest digest;
  Random random(Random::Seed(1), 1);
  for (const auto probe : probes) {
    std::array<double, arguments_for_each> results{};
    for (double& result : results) {
      const double x = random.uniform(0, 1);
      result = probe(x, random.uniform(0, 1));
    }
    digest.add({reinterpret_cast<const char*>(results.data()), sizeof results});
  }
  return digest.value();
}

}  // namespace

std::uint64_t maths_fingerprint() {
  static const std::uint64_t fingerprint = take_fingerprint();
  return fingerprint;
}

}  // namespace sim
