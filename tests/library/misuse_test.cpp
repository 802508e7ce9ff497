// Misuse of the library's distributions, statistics, queues, resources and network parts is a model error that says
// what is wrong.
#include <array>
#include <catch2/catch.hpp>
#include <span>

#include "tests/support/model.h"

namespace test {
namespace {

struct Misuse {
  const char* code;
  const char* message;
};

constexpr auto misuses = std::to_array<Misuse>({
    {"normal(0, -1);", "normal needs a finite standard deviation of at least 0, not -1"},
    {"lognormal(INFINITY, 1);", "lognormal needs a finite mu, not inf"},
    {"gamma(0, 1);", "gamma needs a finite shape above 0, not 0"},
    {"erlang(0, 1);", "erlang needs a finite number of stages above 0, not 0"},
    {"weibull(1, sqrt(-1));", "weibull needs a finite scale"},
    {"triangular(1, 5, 3);", "triangular(1, 5, 3) needs finite numbers with low <= mode <= high"},
    {"pareto(1, 0);", "pareto needs a finite least value above 0"},
    {"lognormal_with(0, 1);", "lognormal_with needs a finite mean above 0, not 0"},
    {"beta_law(1, -2);", "beta needs a finite second shape above 0, not -2"},
    {"pert(1, 5, 3);", "pert(1, 5, 3) needs finite numbers with low <= mode <= high"},
    {"truncated_normal(0, 1, 3, 2);", "needs some numbers from low to high, but has 3 to 2"},
    {"fast_empirical_law({1, 2}, {0, 0});", "the weights must have a finite sum above 0"},
    {"rate_profile p; p.next_gap();", "make it with make_profile"},
    {"make_profile({0, 8}, {1}, 24);", "a rate for each start, and at least one, but has 1 for 2"},
    {"make_profile({8, 8}, {1, 2}, 0);", "needs rising starts, but 8 follows 8"},
    {"make_profile({0, 24}, {1, 2}, 24);", "needs starts within the period of 24, but has 24"},
    {"make_profile({0}, {-1}, 0);", "needs a finite rate of at least 0, not -1"},
    {"poisson(-1);", "poisson needs a mean from 0 to 1e+12, not -1"},
    {"binomial(3, 1.5);", "binomial needs a probability from 0 to 1, not 1.5"},
    {"geometric(0);", "geometric needs a probability above 0"},
    {"geometric(1e-300);", "too large for a long"},
    {"weighted_index({});", "the weights must have a finite sum above 0"},
    {"weighted_index({2, -1});", "the one at index 1 is -1"},
    {"empirical({1, 2}, {1});", "a weight for each value, but has 1 for 2"},
    {"empirical_continuous({1, 2}, {1, 1});", "one more edge than weights"},
    {"empirical_continuous({2, 1}, {1});", "1 follows 2"},
    {"random_stream s; s.urand(3, 3);", "urand(3, 3) has no integer"},
    {"uniform_law(2, 1);", "uniform(2, 1) needs finite bounds in order"},
    {"expon_law(-1);", "expon needs a finite mean of at least 0"},
    {"tally t; t.add(INFINITY);", "a tally takes finite numbers"},
    {"batch_tally t; t.half_width(95);", "a confidence must lie between 0 and 1, not 95"},
    {"level_tally t; t.set(INFINITY);", "a level must be a finite number"},
    {"histogram_tally h; h.add(1);", "make it with make_histogram"},
    {"make_histogram(1, 1, 4);", "needs finite bounds with low < high"},
    {"histogram_tally h; h.quantile(50);", "a fraction from 0 to 1, not 50"},
    {"histogram_tally h = make_histogram(0, 1, 4); h.merge(make_histogram(0, 1, 5));", "cannot merge"},
    {"fifo_queue<int> q; q.take();", "the queue is empty"},
    {"lifo_queue<int> q; q.peek();", "the queue is empty"},
    {"priority_queue<int> q; q.take();", "the queue is empty"},
    {"priority_queue<int> q; q.put(1, sqrt(-1));", "a priority must be a number"},
    {"new resource_pool{\"p\", -1};", "resource pool 'p' cannot have -1 units"},
    {"acquire(pool, 3);", "a request for 3 units can never be met: resource pool 'tugs' has 2"},
    {"acquire(pool, 0);", "at least one unit, not 0"},
    {"acquire(pool, 1); release(pool, 2);", "releases 2 of resource pool 'tugs', but holds 1"},
    {"release(pool, -1);", "at least one unit, not -1"},
    {"acquire_within(pool, 1, 0, -1);", "a patience must be at least 0"},
    {"use_resuming(pool, 1, 0, -1);", "a use must last a finite time"},
    {"new stock_store{\"s\", 1, 2};", "store 's' needs a finite initial stock from 0 to its capacity"},
    {"withdraw(store, 6);", "an order for 6 can never be met: store 'silo' has a capacity of 5"},
    {"deposit(store, -1);", "an amount must be finite and at least 0"},
    {"connect(pool, ENULL);", "one is ENULL"},
    {"new flow_source{{}, 1, {}};", "needs exactly one output, but connect() gave it 0"},
    {"new flow_source{{}, -1, {}};", "a source needs a count of at least 0"},
    {"new flow_server{\"desk\", 0, {}, SERVE_FIFO, 1};", "server 'desk' needs at least one server"},
    {"invoke new chosen_router{} with flow_item{.route = 2};", "there is no output 2"},
    {"invoke new multicast_router{{}} with flow_item;", "there is no group 0"},
    {"invoke new probability_router{{1}, {}} with flow_item;", "a weight for each output, but has 1 for 0"},
});

// These are apart, since a request for more than a pool has is no error in a model whose pools can grow.
constexpr auto scheduling_misuses = std::to_array<Misuse>({
    {"set_units(pool, -1);", "a pool cannot have -1 units"},
    {"follow_schedule(pool, {0, 1}, {1}, 0);", "a number of units for each start, and at least one, but has 1 for 2"},
    {"follow_schedule(pool, {2, 1}, {1, 1}, 0);", "the starts must rise, but 1 follows 2"},
    {"follow_schedule(pool, {-1}, {1}, 0);", "a start must be finite and at least 0, not -1"},
    {"follow_schedule(pool, {0}, {-2}, 0);", "a pool cannot have -2 units"},
    {"follow_schedule(pool, {0, 24}, {1, 2}, 24);", "with starts from 0 to 24 cannot repeat every 24"},
    {"use(pool, 1, -1);", "a use must last a finite time"},
    {"hand_over(pool, 1, ENULL);", "hand_over needs an entity"},
    {"acquire_or_balk(pool, 1, -1);", "the limit of a line must be at least 0, not -1"},
    {"acquire_any({}, 1);", "acquire_any needs at least one pool"},
    {"acquire_any({pool, pool}, 1);", "acquire_any is given the same pool twice"},
    {"acquire_preemptibly(pool, 1, NAN);", "a priority must be a number"},
    {"return_to_service(pool, 1);", "driver returns 1 to service, but resource pool 'tugs' has 0 out of service"},
    {"new pool_breakdowns{pool, 1, {}, {}};", "breakdowns go on for ever"},
    {"interrupt(ENULL);", "interrupt needs an entity"},
    {"hold_until_interrupted(-1);", "the delay is negative"},
    {"new item_store<int>{\"s\", 1.5};", "item store 's' needs a whole capacity of at least 0, not 1.5"},
    {"get_items<int>(new item_store<int>{\"s\", 2}, 3);", "3 items can never be met: item store 's' has room for 2"},
    {"get_items<int>(store, -1);", "a number of items must be at least 0"},
    {"new line_station<int>{\"\", store, store, {}, 0};", "a station needs a batch of at least 1"},
    {"new line_batcher<int>{store, store, 0};", "a batch needs a size of at least 1"},
});

// One model holds them all, since building takes far longer than running.
void check_misuses(std::span<const Misuse> cases) {
  std::string text = R"(
    #include <sim/arrivals.sim>
    #include <sim/breakdowns.sim>
    #include <sim/lines.sim>
    #include <sim/routers.sim>
    #include <sim/stations.sim>
    #include <sim/stores.sim>
    param int which = 0;
    entity driver {} {
      ename pool = new resource_pool{"tugs", 2};
      ename store = new stock_store{"silo", 5, 0};
  )";
  for (std::size_t i = 0; i < cases.size(); ++i) {
    text += "if (which == " + std::to_string(i) + ") { " + cases[i].code + " }\n";
  }
  const Model model = Model::from_text(text + "}\n");

  for (std::size_t i = 0; i < cases.size(); ++i) {
    INFO(cases[i].code);
    const Outcome outcome = model.run({"-p", "which=" + std::to_string(i)});
    CHECK(outcome.status == 3);
    CHECK_THAT(outcome.err, Catch::Contains(cases[i].message));
  }
}

TEST_CASE("misuse of the queueing library is a clear model error") { check_misuses(misuses); }
TEST_CASE("misuse of schedules, interrupts and item stores is a clear model error") {
  check_misuses(scheduling_misuses);
}

}  // namespace
}  // namespace test
