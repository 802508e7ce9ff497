// What the library says of a model that leaks units or leaves entities stranded, and where its errors point.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <catch2/catch.hpp>
#include <span>

#include "runtime/model/text.h"
#include "tests/support/model.h"

namespace test {
namespace {

// The lines of this model are numbered in the tests, from 1.
constexpr const char* careless_entities = R"(#include <sim/items.sim>
#include <sim/resources.sim>
#include <sim/routers.sim>
#include <sim/signals.sim>
#include <sim/stores.sim>
entity keeper { ename pool } { acquire(pool, 1); hold(1); }
entity customer { ename pool } { use(pool, 1, 5); }
entity cleaner { ename pool } { release(pool, 1); }
entity buyer { ename store } { withdraw(store, 2); }
entity seller { ename store } { for (;;) put_item(store, 1); }
void take_one(ename store) { get_item<int>(store); }
entity server { ename store } { while (true) take_one(store); }
entity listener { ename box } { await_signal(box); }
entity sleeper {} { hold(1); }
entity stopper { ename pool } { use(pool, 1, 1); stop(); }
entity crossed { ename a, ename b } { acquire(a, 1); hold(1); acquire_within(b, 1, 0, INFINITY); }
param int which = 0; extern entity basic_stats{};
entity driver {} {
  ename pool = new resource_pool{"desk", 1};
)";
constexpr int first_story_line = 20;

struct Story {
  const char* code;
  int line;  // where the first message points: 0 for the story's own, -1 for a line of the library
  const char* says;
};

constexpr auto warning_stories = std::to_array<Story>({
    {"new keeper{pool};", 6, "warning: keeper#2 ended holding 1 of resource pool 'desk'"},
    {"maxclock(9); new keeper{pool}; for (;;) hold(1);", 6, "warning: keeper#2 ended holding 1"},
    {"acquire(pool, 1); hand_over(pool, 1, new sleeper{});", 0, "warning: entity#2 ended holding 1"},
    {"follow_schedule(pool, {0, 5}, {0, 0}, 9); new customer{pool}; hold(1); new customer{pool};", 7,
     "ran out with 2 still waiting on resource pool 'desk'; customer#2 has waited here since 0"},
    {"follow_schedule(pool, {0, 5}, {1, 0}, 9); new keeper{pool}; new customer{pool};", 6, "customer#3 has waited"},
    {"maxclock(99); ename other = new resource_pool{\"\", 1}; new crossed{pool, other}; new crossed{other, pool};"
     "cancel(invoke self with reset_stats after 200);",
     16, "ran out with 1 still waiting on the resource pool; crossed#3"},
    {"maxclock(9); set_units(pool, 2); invoke pool with reset_stats after 20; acquire(pool, 3);", 0,
     "driver waits here for 3 units, but resource pool 'desk' has never had more than 2"},
    {"new buyer{new stock_store{\"silo\", 5, 1}};", 9, "ran out with 1 still waiting on store 'silo'; buyer#3"},
    {"new seller{new item_store<int>{\"rack\", 2}};", 10, "still waiting on room in item store 'rack'; seller#3"},
    {"get_item<int>(new item_store<int>{\"rack\", 2});", 0, "still waiting on item store 'rack'; driver has waited"},
    {"new listener{new signal_box{}};", 13, "still waiting on the signal box; listener#3"},
    {"for (int i = 0; i < 9; i++) warning(\"odd %d\", i);", 0, "odd 4\n  in entity driver at time 0\n"},

    // Nothing is wrong with these.
    {"maxclock(7); for (int i = 0; i < 5; i++) new customer{pool};", 0, ""},
    {"for (int i = 0; i < 5; i++) new customer{pool}; stop(7);", 0, ""},
    {"new stopper{pool}; new customer{pool};", 0, ""},
    {"ename rack = new item_store<int>{\"rack\", 2}; new server{rack}; put_item(rack, 1);", 0, ""},
    {"follow_schedule(pool, {0, 5}, {0, 1}, 9); new customer{pool};", 0, ""},
});

constexpr auto error_stories = std::to_array<Story>({
    {"new cleaner{pool};", 8, "error: cleaner#2 releases 1 of resource pool 'desk', but holds 0"},
    {"hand_over(pool, 1, pool);", 0, "error: driver hands over 1 of resource pool 'desk', but holds 0"},
    {"new buyer{new stock_store{\"silo\", 1, 1}};", 9, "has a capacity of 1; it came from buyer#3"},
    {"new resource_pool{\"p\", -1};", 0, "error: resource pool 'p' cannot have -1 units"},
    {"new buyer{pool};", 9, "error: this call is not for an entity of type 'resource_pool'"},
    {"put_item(new item_store<long>{\"\", 1}, 1);", 0, "'item_store<long>': it sends '__item_put<int>'"},
    {"connect(new basic_stats{\"\"}, pool);", 0, "this call is not for an entity of type 'basic_stats'"},
    {"invoke new chosen_router{} with flow_item;", -1, "note: chosen_router#2 was made here"},
    {"invoke new chosen_router{} with flow_item;", -1, "note: the 'flow_item' that had just arrived was sent here"},
});

void check_stories(std::span<const Story> stories, int status) {
  std::string text = careless_entities;
  for (std::size_t i = 0; i < stories.size(); ++i)
    text += fmt::format("if (which == {}) {{ {} }}\n", i, stories[i].code);
  const Model model = Model::from_text(text + "}\n");

  std::vector<Model::Layout> layouts;
  for (const std::string& protocol : parallel_protocols())
    layouts.push_back({{}, {"--protocol", protocol, "--threads", "2", "--placement", "random:1"}});
  for (std::size_t i = 0; i < stories.size(); ++i) {
    const Story& story = stories[i];
    INFO(story.code);
    std::vector<Model::Layout> all = layouts;
    if (has_mpi() && i < 6)
      all.push_back({mpirun(2), {"--protocol", i % 2 == 0 ? "conservative" : "optimistic", "--placement", "random:1"}});
    const Outcome outcome = model.run_in(all, params({fmt::format("which={}", i)}));
    CHECK(outcome.status == status);
    if (*story.says == '\0') {
      CHECK(outcome.err.empty());
      continue;
    }
    CHECK_THAT(outcome.err, Catch::Contains(story.says));
    const std::string own_line = fmt::format("model.sim:{}:", first_story_line + i);
    const std::string line = story.line > 0 ? fmt::format("model.sim:{}:", story.line) : own_line;
    CHECK_THAT(story.line < 0 ? outcome.err : sim::split(outcome.err, ' ')[0], Catch::Contains(line));
    CHECK(std::ranges::count(outcome.err, '\n') <= 11);
  }
}

TEST_CASE("leaked units and stranded entities get the same warning under every protocol") {
  check_stories(warning_stories, 0);
}

TEST_CASE("an error in a library entity names the model's line") { check_stories(error_stories, 3); }

TEST_CASE("an experiment passes on the warnings of only its first runs") {
  const Outcome outcome = Model::from_text("entity driver {} { warning(\"odd\"); }").run({"--replications", "20"});
  CHECK(outcome.status == 0);
  CHECK(std::ranges::count_if(sim::split(outcome.err, '\n'),
                              [](const std::string& line) { return line.ends_with("warning: odd"); }) == 3);
  CHECK_THAT(outcome.err, Catch::Contains("has warnings too; those of later runs are not shown"));
}

TEST_CASE("a model is built without the parts of the library that it does not use") {
  const Folder folder;
  folder.write("model.sim", R"(
    #include <sim/resources.sim>
    #include <sim/routers.sim>
    entity driver {} { use(new resource_pool{"", 1}, 1, 1); }
  )");
  const std::string code = folder.simc({"emit", "model.sim"}).out;
  CHECK_THAT(code, Catch::Contains("prehandler_pool_release"));
  for (const char* unused : {"prehandler_pool_schedule", "running_", "rota_", "single_router"})
    CHECK_THAT(code, !Catch::Contains(unused));
}

}  // namespace
}  // namespace test
