// The model of Breathing Time Buckets, against section 2.3 of the report on IDES and against theory.
#include <catch2/catch.hpp>
#include <cmath>
#include <numbers>

#include "tests/support/model.h"

namespace test {
namespace {

// Messages fall due as a Poisson process whose rate is that of sending times the chance that a gap is over. A window
// lasts until the first is due.
double mean_window(double sending_rate) {
  const auto normal_below = [](double x) { return std::erfc((1 - x) / 0.5 / std::numbers::sqrt2) / 2; };
  const double step = 1e-5;
  double mean = 0.1;
  double expected_due = 0;
  for (int steps = 0; expected_due < 20; ++steps) {
    expected_due += step * sending_rate * (normal_below(steps * step) - normal_below(0)) / (1 - normal_below(0));
    mean += step * std::exp(-expected_due);
  }
  return mean;
}

TEST_CASE("time_buckets.sim agrees with the report on IDES, and with theory") {
  const Model model = Model::from_file("samples/time_buckets.sim");
  const auto run = [&](const Words& assignments) { return model.run(params(assignments + Words{"windows=50"})); };
  const auto speed_up = [&](const Words& assignments) { return run(assignments).result("speed-up"); };

  const Outcome withheld = run({});
  CHECK(withheld.result("processors") == 64);
  CHECK(withheld.result("executed") > withheld.result("committed"));
  // 252 of a processor's 64 x 64 objects are on its edge.
  CHECK(withheld.result("virtual time per window") == Approx(mean_window(64 * 252)).epsilon(0.05));
  CHECK(withheld.result("committed") ==
        Approx(512 * 512 * 50 * withheld.result("virtual time per window")).epsilon(0.01));

  // The report has 31.25 inner objects for each on a machine's edge.
  const double events_per_packet = 1 + 31.25;
  CHECK(withheld.result("committed") / withheld.result("packets") == Approx(events_per_packet).epsilon(0.01));

  const double presending = speed_up({"presend=true"});
  CHECK(presending == Approx(55.5).epsilon(0.05));

  // Withheld messages add the time that a port takes for four processors. That keeps the model below the report's 46.
  const double sending_time_per_event = 4 * 5 / events_per_packet;
  CHECK(withheld.result("speed-up") == Approx(64 / (64 / presending + sending_time_per_event)).epsilon(0.05));

  // A bottleneck sets a limit: one cable, 16 slow ports, or (as the report finds too) the busiest processor.
  const auto check_just_under = [&](double limit, const Words& assignments) {
    const double measured = speed_up(assignments + Words{"presend=true"});
    CHECK(measured < limit);
    CHECK(measured > 0.9 * limit);
  };
  check_just_under(events_per_packet / 5, {"serial=true"});
  check_just_under(16 * events_per_packet / 20, {"interface_delay=20"});
  check_just_under(64 / 2.0, {"interface_delay=4", "imbalance=2"});

  model.run_everywhere(params({"side=32", "machines_per_side=2", "imbalance=1.5", "presend=true", "windows=10"}));
}

}  // namespace
}  // namespace test
