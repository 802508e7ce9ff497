#include "runtime/io/output_order.h"

#include <rapidcheck.h>

#include <algorithm>
#include <array>
#include <catch2/catch.hpp>

namespace sim {
namespace {

TEST_CASE("held output comes in the order of its events, however their times are spread") {
  CHECK(rc::check([] {
    constexpr std::array scales{0.0, 5e-324, 1.0, 1e305};
    const double scale = *rc::gen::elementOf(scales);
    std::vector<std::vector<OutputRecord>> batches(*rc::gen::inRange<std::size_t>(0, 5));
    std::vector<const OutputRecord*> expected;
    for (EntityId sender = 0; sender < batches.size(); ++sender) {
      for (const int time : *rc::gen::container<std::vector<int>>(rc::gen::inRange(0, 40)))
        batches[sender].emplace_back().key = {scale * time * time, sender, 0, *rc::gen::inRange(0U, 2U)};
      for (const OutputRecord& record : batches[sender]) expected.push_back(&record);
    }
    std::ranges::stable_sort(expected, std::less(), &OutputRecord::key);
    RC_ASSERT((in_event_order(batches) == expected));
  }));
}

}  // namespace
}  // namespace sim
