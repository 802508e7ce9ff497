// samples/routing.sim against Floyd and Warshall's algorithm.
#include <fmt/format.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>
#include <random>

#include "tests/support/model.h"

namespace test {
namespace {

using Distances = std::vector<std::vector<double>>;

struct Network {
  std::string csv = "from,to,delay\n";
  Distances direct;
};

// Has repeated links, links from a router to itself and links with no delay. The delays are exact in binary.
Network random_network(unsigned seed, std::size_t routers, std::size_t links) {
  std::mt19937 random(seed);
  Network network{.direct = Distances(routers, std::vector<double>(routers, HUGE_VAL))};
  for (std::size_t link = 0; link < links; ++link) {
    const std::size_t from = link % routers;
    const std::size_t to = random() % routers;
    const double delay = static_cast<double>(random() % 20) / 4;
    network.csv += fmt::format("\"Site, {}\",\"Site, {}\",{}\n", from, to, delay);
    network.direct[from][to] = network.direct[to][from] = std::min(network.direct[from][to], delay);
  }
  return network;
}

Distances floyd_warshall(Distances distances) {
  for (std::size_t via = 0; via < distances.size(); ++via) {
    distances[via][via] = 0;
    for (std::vector<double>& from : distances) {
      for (std::size_t to = 0; to < from.size(); ++to) from[to] = std::min(from[to], from[via] + distances[via][to]);
    }
  }
  return distances;
}

void check_totals(const Outcome& outcome, const Distances& shortest) {
  double total = 0;
  int unreachable = 0;
  for (const std::vector<double>& from : shortest) {
    for (const double distance : from) {
      total += std::isinf(distance) ? 0 : distance;
      unreachable += std::isinf(distance) ? 1 : 0;
    }
  }
  CHECK(outcome.result("total distance") == total);
  CHECK(outcome.result("unreachable pairs") == unreachable);
}

TEST_CASE("routing.sim finds the shortest routes") {
  static const Model model = Model::from_file("samples/routing.sim");
  const auto links = [](const std::string& csv) {
    model.folder().write("links.csv", csv);
    return Words{"-p", "links=links.csv"};
  };

  SECTION("of random networks, from sparse ones in pieces to dense ones") {
    for (unsigned seed = 1; seed <= 10; ++seed) {
      INFO("seed " << seed);
      const Network network = random_network(seed, 60, 60 + (seed - 1) / 3 * 70);
      check_totals(model.run(links(network.csv)), floyd_warshall(network.direct));
    }
  }

  SECTION("under every protocol") {
    const Network network = random_network(1, 25, 60);
    check_totals(model.run_everywhere(links(network.csv)), floyd_warshall(network.direct));
  }

  SECTION("with names taken as text") {
    const Outcome outcome = model.run(links("from,to,delay\n1,01,2\n1.0,a,3\nA,a,4\n"));
    CHECK(outcome.result("routers") == 5);
    CHECK(outcome.result("total distance") == 2 * (2 + 3 + 4 + 7));
    CHECK(outcome.result("unreachable pairs") == 2 * 2 * 3);
  }

  SECTION("and shows a router's table") {
    const Outcome outcome = model.run({"-p", "links=" + project_file("samples/data/links.csv"), "-p", "show=Harbour"});
    CHECK_THAT(outcome.out, Catch::Contains("Harbour to Airfield: 12.5 via Market\n"));
    CHECK_THAT(outcome.out, Catch::Contains("Harbour to Lighthouse: 7.5 via Lighthouse\n"));
  }

  SECTION("or says what is wrong with the file") {
    const auto [rows, complaint] = GENERATE(table<std::string, std::string>({
        {"a,b,-1", "links.csv:2:5: column 'delay': a delay cannot be negative"},
        {"a,b,1\na,,1", "links.csv:3:3: column 'to': the router has no name"},
        {"", "links.csv: there are no links"},
    }));
    const Outcome outcome = model.run(links("from,to,delay\n" + rows));
    CHECK(outcome.status == 3);
    CHECK_THAT(outcome.err, Catch::Contains(complaint));
  }
}

}  // namespace
}  // namespace test
