// On generated models, no send arrives earlier than the analysis said it could, and every protocol gives one result.
// SIMC_FIRST_SEED and SIMC_SEEDS choose other models, or more.
#include <catch2/catch.hpp>
#include <cstdlib>

#include "tests/protocols/random_model.h"
#include "tests/protocols/stateful_model.h"
#include "tests/support/model.h"

namespace test {
namespace {

unsigned setting(const char* name, unsigned otherwise) {
  const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): there is one thread
  return value != nullptr ? static_cast<unsigned>(std::stoul(value)) : otherwise;
}

TEST_CASE("generated models keep to their lookahead, and print the same everywhere") {
  const unsigned first = setting("SIMC_FIRST_SEED", 1);
  for (unsigned seed = first; seed < first + setting("SIMC_SEEDS", 12); ++seed) {
    const std::string text = random_model(seed);
    INFO("seed " << seed << "\n" << text);
    const Model model = Model::from_text(text);
    const Outcome expected = model.run_everywhere();

    Stats stats;
    const Outcome audited = model.run({"--protocol", "conditional", "--threads", "1", "--check-lookahead"}, stats);
    CHECK(audited.out == expected.out);
    CHECK((stats["lookahead_checks"] > 0 || audited.status == 3));
  }
}

TEST_CASE("generated models with much state print the same however their events are delayed and undone") {
  const unsigned first = setting("SIMC_FIRST_SEED", 1);
  std::map<std::string, double> totals;
  for (unsigned seed = first; seed < first + setting("SIMC_SEEDS", 6); ++seed) {
    const std::string text = stateful_model(seed);
    INFO("seed " << seed << "\n" << text);
    const Model model = Model::from_text(text);
    const Outcome expected = model.run({"--trace", "expected.txt"});
    REQUIRE(expected.status == 0);
    for (int round = 0; round < 12; ++round) {
      const std::string number = std::to_string(round);
      Words layout{"--protocol",  round % 2 == 0 ? "time-warp" : "btb",
                   "--threads",   std::to_string(1 + round % 3),
                   "--placement", "random:" + number,
                   "--trace",     "found.txt"};
      if (round < 9) layout = layout + Words{"--force-rollbacks", number};
      // Otherwise every state is saved, for the probes.
      if (round % 4 >= 2) layout = layout + Words{"--disable", "probes,warp"};
      INFO("round " << round);
      Stats stats;
      CHECK(model.run(layout, stats).out == expected.out);
      CHECK((model.folder().read("found.txt") == model.folder().read("expected.txt")));
      for (const auto& [name, value] : stats.figures) totals[name] += value;
    }
  }
  for (const char* name : {"late_buffered", "late_probes", "warps", "lazy_hits", "coasted", "logged_bytes"}) {
    INFO(name);
    CHECK(totals[name] > 0);
  }
}

}  // namespace
}  // namespace test
