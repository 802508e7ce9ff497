// The queueing samples and the library's parts, against queueing theory and conservation laws.
#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>
#include <numeric>
#include <sstream>

#include "tests/support/model.h"

namespace test {
namespace {

// Independent sequential runs of a model, which give each result a standard error.
class Replications {
 public:
  Replications(const Model& model, const Words& settings) {
    for (int seed = 1; seed <= count; ++seed) {
      runs_.push_back(model.run(params(settings) + Words{"--seed", std::to_string(seed)}));
      INFO(runs_.back().err);
      REQUIRE(runs_.back().status == 0);
    }
  }

  void check(const std::string& name, double theory) const {
    double sum = 0;
    for (const Outcome& run : runs_) sum += run.result(name);
    const double mean = sum / count;
    double squares = 0;
    for (const Outcome& run : runs_) squares += std::pow(run.result(name) - mean, 2);
    const double standard_error = std::sqrt(squares / (count - 1) / count);

    CAPTURE(name, theory, mean, standard_error);
    CHECK(std::abs(mean - theory) < 4.5 * standard_error);  // Student's t passes this once in 1,000
    CHECK(standard_error < 0.01 * theory);                  // or the check above would prove little
  }

 private:
  static constexpr int count = 12;
  std::vector<Outcome> runs_;
};

// The steady state of a birth-and-death chain. ratios[n] is the rate from n to n + 1 over the rate back.
std::vector<double> steady_state(const std::vector<double>& ratios) {
  std::vector<double> chances{1};
  for (const double ratio : ratios) chances.push_back(chances.back() * ratio);
  const double total = std::reduce(chances.begin(), chances.end());
  for (double& chance : chances) chance /= total;
  return chances;
}

// An M/M/servers queue that holds 'places' customers in all.
struct FiniteQueue {
  FiniteQueue(double gap, double service, int servers, int places) {
    std::vector<double> ratios;
    for (int present = 1; present <= places; ++present) ratios.push_back(service / gap / std::min(present, servers));
    const std::vector<double> chances = steady_state(ratios);
    for (int present = servers; present <= places; ++present) waiting += (present - servers) * chances.at(present);
    loss = chances.back();
    throughput = (1 - loss) / gap;
    wait = waiting / throughput;
  }

  double waiting = 0;
  double loss = 0;
  double throughput = 0;
  double wait = 0;
};

struct ClosedNetwork {
  double throughput = 0;
  double response = 0;
};

// Exact mean-value analysis. A demand is the whole time that one job needs of a station.
ClosedNetwork analyse(int users, double think, const std::vector<double>& demands) {
  ClosedNetwork network;
  std::vector<double> present(demands.size());
  for (int population = 1; population <= users; ++population) {
    std::vector<double> stays;
    for (std::size_t i = 0; i < demands.size(); ++i) stays.push_back(demands[i] * (1 + present[i]));
    network.response = std::reduce(stays.begin(), stays.end());
    network.throughput = population / (think + network.response);
    for (std::size_t i = 0; i < demands.size(); ++i) present[i] = network.throughput * stays[i];
  }
  return network;
}

struct PriorityStays {
  double urgent;
  double routine;
};

// Preemptive resume with exponential work. Urgent jobs come every 4 and take 1; routine ones come every 5 and take 2.
PriorityStays preemptive_theory() {
  const double urgent_load = 1.0 / 4;
  const double load = urgent_load + 2.0 / 5;
  const double residual_work = (1.0 * 1 / 4) + (2.0 * 2 / 5);
  return {1 / (1 - urgent_load), (2 + residual_work / (1 - load)) / (1 - urgent_load)};
}

TEST_CASE("mm1 has the mean stay of an M/M/1 queue") {
  const Model model = Model::from_file("samples/mm1.sim");
  CHECK(model.run_everywhere(params({"customers=2000"})).result("served") == 2000);
  Replications(model, {"customers=1000000"}).check("mean stay", 1 / (1 - 0.9));
}

TEST_CASE("clinic is two M/M/c queues in a row, and a fourth doctor does what the README says") {
  const Model model = Model::from_file("samples/clinic.sim");
  const std::string wait = "mean minutes waiting for a doctor";
  CHECK(model.run_everywhere(params({"days=30"})).result(wait) == Approx(27).margin(0.5));
  CHECK(model.run(params({"doctors=4"})).result(wait) < 4);

  const double at_desk = FiniteQueue(6, 3, 1, 500).wait;
  const double at_surgery = FiniteQueue(6, 15, 3, 500).wait;
  const Replications runs(model, {"days=2000"});
  runs.check(wait, at_surgery);
  runs.check("mean minutes waiting for a receptionist", at_desk);
  runs.check("mean minutes in the clinic", at_desk + 3 + at_surgery + 15);
  runs.check("utilisation of the doctors", 15.0 / 6 / 3);
}

TEST_CASE("resource_manager never lends what it does not have, and matches the machine-repair model") {
  const Model model = Model::from_file("samples/resource_manager.sim");

  std::istringstream log(model.run_everywhere(params({"horizon=1500", "verbose=true"})).out);
  std::map<std::string, int> in_use;
  std::map<std::string, int> peak;
  double time = 0;
  std::string verb;
  std::string what;
  int amount = 0;
  while (log >> time >> verb >> what >> amount) {
    const bool is_printers = what == "printers";
    if (!is_printers) what += std::to_string(amount);
    in_use[what] += (verb == "takes" ? 1 : -1) * (is_printers ? amount : 1);
    peak[what] = std::max(peak[what], in_use[what]);
  }
  CHECK(peak == std::map<std::string, int>{
                    {"printers", 3}, {"caller0", 1}, {"caller1", 1}, {"listener0", 1}, {"listener1", 1}});

  const int writers = 6;
  std::vector<double> ratios;
  ratios.reserve(writers);
  for (int asking = 0; asking < writers; ++asking) ratios.push_back((writers - asking) * 0.4 / std::min(asking + 1, 3));
  const std::vector<double> chances = steady_state(ratios);
  double orders = 0;
  for (int asking = 0; asking <= writers; ++asking) orders += chances.at(asking) * (writers - asking) / 10;

  // With a line to itself, a couple calls again when the slower of the two has talked and rested. The larger of two
  // such sums has a mean of twice theirs less the smaller's, which is the integral of the squared survival function.
  const double rest = 10;
  const double use = 4;
  const double smaller = (std::pow(rest, 3) / 2 + std::pow(use, 3) / 2 - 2 * std::pow(rest * use, 2) / (rest + use)) /
                         std::pow(rest - use, 2);
  const Replications runs(model, {"horizon=100000", "largest_order=1", "lines=3"});
  runs.check("orders per unit time", orders);
  runs.check("calls per unit time", 3 / (2 * (rest + use) - smaller));
}

TEST_CASE("closed_network agrees with mean-value analysis") {
  const Model model = Model::from_file("samples/closed_network.sim");
  CHECK(model.run_everywhere(params({"horizon=500"})).status == 0);

  // A job has 5 bursts on average, and 4 seeks that the 3 disks share.
  const std::vector<double> demands{5 * 0.2, 4 * 0.25 / 3, 4 * 0.5 / 3, 4 * 0.75 / 3};
  for (const int users : {5, 40}) {
    const ClosedNetwork theory = analyse(users, 30, demands);
    const Replications runs(model, {"users=" + std::to_string(users)});
    runs.check("throughput", theory.throughput);
    runs.check("mean response", theory.response);
    runs.check("processor utilisation", theory.throughput * demands[0]);
    runs.check("disk 2 utilisation", theory.throughput * demands[2]);
  }
}

TEST_CASE("barber accounts for every customer, and is an M/M/1/K queue") {
  const Model model = Model::from_file("samples/barber.sim");
  const Outcome day = model.run_everywhere(params({"mean_gap=5"}));
  CHECK(day.result("turned away") > 0);
  CHECK(day.result("too late") > 0);
  CHECK(day.result("served") + day.result("turned away") + day.result("too late") == day.result("customers"));
  CHECK_THAT(day.out, Catch::StartsWith("at 120: ") && Catch::Contains("at 480: ") && !Catch::Contains("at 600: "));

  const double minutes = 1e6;
  const Words long_day{"closing_time=1e6", "street_empties=1e6", "report_every=1e6"};
  const FiniteQueue theory(12, 10, 1, 4);
  const Replications runs(model, long_day);
  runs.check("turned away", theory.loss * minutes / 12);
  runs.check("mean wait", theory.wait);
  runs.check("minutes cutting", theory.throughput * 10 * minutes);
  Replications(model, long_day + Words{"seats=0"}).check("served", FiniteQueue(12, 10, 1, 1).throughput * minutes);
}

TEST_CASE("harbour conserves ships and tug hours, and loses ships by Erlang's formula") {
  const Model model = Model::from_file("samples/harbour.sim");
  const Outcome busy = model.run_everywhere(params({"ships=300", "tugs=2", "mean_gap=9"}));
  const double docked = busy.result("stay count");
  CHECK(busy.result("jetties gave up") > 0);
  CHECK(docked + busy.result("jetties gave up") == 300);
  CHECK(busy.result("jetties wait max") <= 24);
  CHECK(busy.result("tugs utilisation") * 2 * busy.result("hours") == Approx(docked * (2 + 1) * 2));
  CHECK(busy.result("jetties utilisation") * 2 * busy.result("hours") ==
        Approx(docked * (busy.result("stay mean") - busy.result("jetties wait mean"))));

  // With tugs to spare and no patience, the loss depends only on the mean time at a jetty.
  const Replications runs(model, {"ships=10000", "tugs=4", "patience=0"});
  runs.check("jetties gave up", 10000 * FiniteQueue(12, 2 + 14 + 2, 2, 2).loss);
  runs.check("stay mean", 2 + 14 + 2);
}

TEST_CASE("ward turns away the share of patients that Erlang's formula gives") {
  const Model model = Model::from_file("samples/ward.sim");
  const FiniteQueue theory(0.5, 5, 12, 12);
  CHECK(model.run_everywhere(params({"days=200"})).result("Erlang B") == Approx(theory.loss));
  const Replications runs(model, {});
  runs.check("turned away mean", theory.loss);
  runs.check("beds utilisation", theory.throughput * 5 / 12);
}

TEST_CASE("machine_shop has the waits and the output of a queue with a finite source") {
  const Model model = Model::from_file("samples/machine_shop.sim");
  CHECK(model.run_everywhere(params({"minutes=2000", "logs=true"})).status == 0);

  constexpr int lathes = 6;
  std::vector<double> ratios;
  ratios.reserve(lathes);
  for (int down = 0; down < lathes; ++down) ratios.push_back((lathes - down) * 35.0 / 400);
  const std::vector<double> chances = steady_state(ratios);
  double working = 0;
  for (int down = 0; down < lathes; ++down) working += (lathes - down) * chances.at(down);
  const Replications runs(model, {"minutes=3000000"});
  runs.check("wait for the fitter mean", (lathes - working) / (working / 400) - 35);
  runs.check("shaft time mean", 12 * lathes / working);
}

TEST_CASE("factory_line makes what its press can between breakdowns, if that is the slowest stage") {
  const Model model = Model::from_file("samples/factory_line.sim");
  CHECK(model.run_everywhere(params({"minutes=1000", "logs=true"})).status == 0);
  const Replications runs(model, {"pressing=8", "minutes=100000"});
  runs.check("press downtime", 20.0 / (180 + 20));
  runs.check("pressing served", 100000 * 0.9 / 8);
}

TEST_CASE("emergency has the losses of Erlang's A formula, and Cobham's waits") {
  const Model model = Model::from_file("samples/emergency.sim");
  const Words files{"arrivals_file=" + project_file("samples/data/emergency_arrivals.csv"),
                    "rota_file=" + project_file("samples/data/emergency_rota.csv")};
  CHECK(model.run_everywhere(params(files + Words{"days=4"})).status == 0);

  // Around the clock, 4.8 patients come in an hour, and 3 doctors can treat 6.
  model.folder().write("flat.csv", "hour,patients,doctors\n0,4.8,3\n12,4.8,3\n");
  const Words flat{"arrivals_file=flat.csv", "rota_file=flat.csv", "days=2000"};
  std::vector<double> ratios;
  for (int present = 1; present <= 200; ++present)
    ratios.push_back(4.8 / (2.0 * std::min(present, 3) + std::max(present - 3, 0) / 3.0));
  const std::vector<double> chances = steady_state(ratios);
  double waiting = 0;
  for (int present = 3; present <= 200; ++present) waiting += (present - 3) * chances.at(present);
  Replications(model, flat + Words{"urgent_share=0"}).check("left unseen mean", waiting / 3 / 4.8);

  const double wait_in_order = FiniteQueue(1 / 4.8, 0.5, 3, 200).wait;
  const Replications patient(model, flat + Words{"patience=1e12"});
  patient.check("urgent wait mean", wait_in_order * (1 - 0.8) / (1 - 0.2 * 0.8));
  patient.check("routine wait mean", wait_in_order / (1 - 0.2 * 0.8));
}

TEST_CASE("priority_server has the stays of a preemptive-resume queue") {
  const Model model = Model::from_file("samples/priority_server.sim");
  CHECK(model.run_everywhere(params({"horizon=2000"})).status == 0);
  const Replications runs(model, {"horizon=300000"});
  runs.check("urgent stay mean", preemptive_theory().urgent);
  runs.check("routine stay mean", preemptive_theory().routine);
}

TEST_CASE("hypercube has the rates of a product-form network") {
  const Model model = Model::from_file("samples/hypercube.sim");
  CHECK(model.run_everywhere(params({"horizon=150"})).status == 0);

  // Urgent jobs never notice the others, and all jobs together move as if there were no priorities.
  const auto rate = [](double jobs) { return jobs / (jobs + 16 - 1); };
  const Replications runs(model, {"horizon=50000"});  // long enough to forget the even spread that the jobs start in
  runs.check("urgent rate per corner", rate(16));
  runs.check("routine rate per corner", rate(64) - rate(16));
}

TEST_CASE("the library's stations, routers and pools agree with queueing theory") {
  const Model model = Model::from_text(R"(
    #include <sim/resources.sim>
    #include <sim/routers.sim>
    #include <sim/stations.sim>
    extern entity basic_stats{};
    param double horizon = 100000;

    entity job { ename pool, int priority, double work, ename stays } {
      clocktype arrived = sclock();
      use_resuming(pool, 1, priority, expon(work));
      invoke stays with value{sclock() - arrived};
    }

    entity jobs { ename pool, int priority, double gap, double work, string title } {
      ename stays = new basic_stats{title};
      for (;;) {
        hold(expon(gap));
        new job{pool, priority, work, stays};
      }
    }

    ename fed(ename part, double gap) {
      connect(new flow_source{expon_law(gap), MAXINT, {}}, part);
      return part;
    }

    entity driver {} {
      maxclock(horizon);
      ename pool = new resource_pool{"", 1};
      new jobs{pool, 1, 4, 1, "urgent"};
      new jobs{pool, 0, 5, 2, "routine"};

      connect(fed(new flow_server{"finite", 2, expon_law(5), SERVE_LIFO, 3}, 3), new flow_sink{""});
      connect(fed(new flow_server{"erlang", 1, erlang_law(4, 2), SERVE_FIFO, MAXINT}, 4), new flow_sink{""});

      ename rework = fed(new flow_server{"", 1, expon_law(1), SERVE_FIFO, MAXINT}, 4);
      ename inspector = new probability_router{{1, 3}, {}};
      connect(rework, inspector);
      connect(inspector, rework);
      connect(inspector, new flow_sink{"rework"});
    })");
  CHECK(model.run_everywhere(params({"horizon=500"})).status == 0);

  const Replications runs(model, {});
  runs.check("urgent mean", preemptive_theory().urgent);
  runs.check("routine mean", preemptive_theory().routine);
  const FiniteQueue finite(3, 5, 2, 5);
  runs.check("finite wait mean", finite.wait);
  runs.check("finite queue mean", finite.waiting);
  runs.check("finite utilisation", finite.throughput * 5 / 2);
  runs.check("finite lost", finite.loss * 100000 / 3);
  // Pollaczek and Khinchine: the rate times the work's second moment, over twice the idle share.
  runs.check("erlang wait mean", 0.25 * (2 * 2 * (1 + 1.0 / 4)) / (2 * 0.5));
  // Jackson: 4/3 visits, each to an M/M/1 queue at load 1/3.
  runs.check("rework stay mean", 4.0 / 3 / (1 - 1.0 / 3));
}

}  // namespace
}  // namespace test
