// On generated models, no send arrives earlier than the analysis said it could, and every protocol gives one result.
// SIMC_FIRST_SEED and SIMC_SEEDS choose other models, or more.
#include <catch2/catch.hpp>
#include <cstdlib>

#include "tests/protocols/random_model.h"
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

}  // namespace
}  // namespace test
