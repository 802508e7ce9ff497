// The samples of whole systems, against theory and conservation.
#include <fmt/format.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>
#include <numbers>

#include "tests/support/model.h"

namespace test {
namespace {

Approx within(double share, double expected) { return Approx(expected).epsilon(share); }

// Pollaczek and Khinchine's mean wait in an M/G/1 queue.
double mean_wait(double arrival_rate, double mean_service, double mean_square_service) {
  return arrival_rate * mean_square_service / (2 * (1 - arrival_rate * mean_service));
}

void check_work_changes_only_the_checksum(const Model& model, const Words& options) {
  const std::string light = model.run(options).out;
  const std::string heavy = model.run_everywhere(options + params({"work=20"})).out;
  CHECK(heavy != light);
  CHECK(heavy.substr(0, heavy.find("checksum")) == light.substr(0, light.find("checksum")));
}

TEST_CASE("health_care.sim agrees with queueing theory") {
  const Model model = Model::from_file("samples/health_care.sim");
  const double duration = 2000;
  const Outcome outcome = model.run(params({fmt::format("duration={}", duration)}));
  CHECK(outcome.result("centres") == 341);
  CHECK(outcome.result("came home") == outcome.result("fell ill"));

  // A centre sees its own village's patients, and a tenth of those of each of the four centres below.
  double rate = 0;
  double treated = 0;
  for (int level = 4; level >= 0; --level) {
    rate = 0.3 + 4 * 0.1 * rate;
    const double expected = rate * duration * std::pow(4, level);
    CHECK(outcome.result(fmt::format("level {} assessed", level)) == Approx(expected).margin(4 * std::sqrt(expected)));
    treated += outcome.result(fmt::format("level {} treated", level));
  }
  CHECK(treated == outcome.result("fell ill"));
  CHECK(outcome.result("level 0 treated") == outcome.result("level 0 assessed"));
  CHECK(outcome.result("level 4 mean wait") ==
        within(0.03, mean_wait(0.3, 0.9 * 1.3 + 0.1 * 0.3, 0.9 * 1.3 * 1.3 + 0.1 * 0.3 * 0.3)));

  check_work_changes_only_the_checksum(model, params({"levels=3", "duration=60"}));
}

TEST_CASE("mobile_network.sim agrees with geometry") {
  const Model model = Model::from_file("samples/mobile_network.sim");
  const Outcome outcome = model.run(params({"speed=10", "latency=0"}));
  CHECK(outcome.result("sent") == within(0.05, 500 * 20 * 0.5));
  // The platforms stay evenly spread, and a point in a disc lies 2/3 of the way out on average.
  CHECK(outcome.result("received") / outcome.result("sent") == within(0.04, 499 * std::numbers::pi * 25 / 10000));
  CHECK(outcome.result("mean distance") == within(0.015, 5.0 * 2 / 3));

  // With one sector, every broadcast is tried against every platform.
  const Outcome undivided = model.run(params({"speed=10", "sectors_per_side=1"}));
  for (const std::string sectors : {"2", "7", "40"}) {
    const Outcome divided = model.run(params({"speed=10", "sectors_per_side=" + sectors}));
    CHECK(divided.result("received") == undivided.result("received"));
    CHECK(divided.result("mean distance") == Approx(undivided.result("mean distance")));
  }

  check_work_changes_only_the_checksum(model, params({"platforms=40", "side=30", "duration=10"}));
}

TEST_CASE("ethernet.sim accounts for every frame") {
  const Model model = Model::from_file("samples/ethernet.sim");

  // A lone sender is an M/D/1 queue, whose service is a frame and the gap after it.
  const Outcome alone = model.run(params({"stations=2", "listeners=1", "duration=1e8"}));
  CHECK(alone.result("collisions") == 0);
  CHECK(alone.result("mean delay") == within(0.02, mean_wait(0.5 / 400, 409.6, 409.6 * 409.6) + 400 + 2));

  // A frame that outlasts a round trip reaches its station if, and only if, its sender hears no collision.
  const Outcome crowded = model.run(params({"load=1.2", "most_attempts=6"}));
  CHECK(crowded.result("abandoned") > 0);
  CHECK(crowded.result("collisions") > 6 * crowded.result("abandoned"));
  CHECK(crowded.result("sent") + crowded.result("abandoned") == crowded.result("offered"));
  CHECK(crowded.result("received") == crowded.result("sent"));
  CHECK(crowded.result("throughput") < 400 / 409.6);

  const Outcome too_long = model.run(params({"spacing=100"}));
  CHECK(too_long.result("received") < too_long.result("sent"));

  CHECK(model.run_everywhere(params({"stations=5", "load=0.9", "duration=40000"})).result("collisions") > 0);
}

// The mean, over pairs of hosts, of the switches on a shortest path, by Floyd and Warshall's algorithm.
double mean_switches_between_hosts(std::size_t clusters, std::size_t cluster_size) {
  const std::size_t hosts = clusters * cluster_size;
  const std::size_t backbone = (clusters + 1) / 2;
  std::vector links(hosts + backbone, std::vector<double>(hosts + backbone, HUGE_VAL));
  const auto link = [&](std::size_t a, std::size_t b) { links[a][b] = links[b][a] = 1; };
  for (std::size_t i = 0; i < hosts; ++i) link(i, i - i % cluster_size + (i + 1) % cluster_size);
  for (std::size_t i = 0; i < clusters; ++i) link(i * cluster_size, hosts + i / 2);
  for (std::size_t i = 0; i < backbone; ++i) link(hosts + i, hosts + (i + 1) % backbone);
  for (std::size_t via = 0; via < links.size(); ++via) {
    for (std::vector<double>& from : links) {
      for (std::size_t to = 0; to < from.size(); ++to) from[to] = std::min(from[to], from[via] + links[via][to]);
    }
  }
  double total = 0;
  for (std::size_t from = 0; from < hosts; ++from) {
    for (std::size_t to = 0; to < hosts; ++to) total += from == to ? 0 : links[from][to] + 1;
  }
  return total / static_cast<double>(hosts * (hosts - 1));
}

TEST_CASE("cell_switching.sim takes shortest paths and accounts for every cell") {
  const Model model = Model::from_file("samples/cell_switching.sim");

  for (const auto& [clusters, size] : {std::pair{4U, 4U}, {9U, 5U}, {3U, 1U}}) {
    const Outcome idle = model.run(params({fmt::format("clusters={}", clusters), fmt::format("cluster_size={}", size),
                                           "load=0.0001", "duration=1e7", "urgent_share=0"}));
    const double switches = idle.result("mean switches passed");
    CHECK(idle.result("delivered") == idle.result("made"));
    CHECK(switches == within(0.02, mean_switches_between_hosts(clusters, size)));
    CHECK(idle.result("mean ordinary delay") == within(0.001, 2 + switches * (0.25 + 1 + 2)));
  }

  // Between two hosts only the first output queues: M/D/1, with Cobham's formula for the two priorities.
  const Outcome pair =
      model.run(params({"clusters=1", "cluster_size=2", "load=0.6", "buffer_size=1000", "duration=300000"}));
  const double unhindered = 2 + 2 * (0.25 + 1 + 2);
  const double urgent_wait = 0.6 / 2 / (1 - 0.6 * 0.25);
  CHECK(pair.result("mean urgent delay") - unhindered == within(0.03, urgent_wait));
  CHECK(pair.result("mean ordinary delay") - unhindered == within(0.03, urgent_wait / (1 - 0.6)));

  const Outcome flooded = model.run_everywhere(params({"load=0.5", "buffer_size=3", "duration=80"}));
  CHECK(flooded.result("lost") > 0);
  CHECK(flooded.result("delivered") + flooded.result("lost") == flooded.result("made"));
}

TEST_CASE("cars.sim gives cars the lives that their wear implies") {
  const Model model = Model::from_file("samples/cars.sim");

  // A defect doubles the wear, so it costs as long as it lasts: until the recall, or the end after 5 years.
  const Outcome neglected = model.run(params({"service_rate=0", "defect_chance=1", "errand_time=0"}));
  CHECK(neglected.result("mean life") == within(0.01, 10 - 3 * (1 - std::exp(-5.0 / 3))));
  CHECK(neglected.result("repaired") == within(0.02, 5000 * (1 - std::exp(-5.0 / 3))));
  CHECK(neglected.result("shortest life") == Approx(5));

  // Over a long life, the share of time with no service in the last half year is exp(-0.5).
  const Outcome serviced = model.run(params({"defect_chance=0", "plain_life=200", "owners=100"}));
  CHECK(serviced.result("mean life") == within(0.005, 200 / (0.6 + 0.4 * std::exp(-0.5))));
  CHECK(serviced.result("services") == within(0.02, 500 * serviced.result("mean life")));

  const Outcome small = model.run_everywhere(params({"dealers=3", "owners=20"}));
  CHECK(small.result("sold") == 20 * 5);
  CHECK(small.result("scrapped") == 20 * 5);
}

}  // namespace
}  // namespace test
