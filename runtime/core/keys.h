// Keys that bound events, and belong to none.
#pragma once

#include <limits>

#include "runtime/model/event.h"
#include "support/numbers.h"

namespace sim {

// The key that follows every event at a time.
constexpr EventKey end_of(double time) {
  return {time, std::numeric_limits<EntityId>::max(), std::numeric_limits<unsigned long>::max(),
          std::numeric_limits<unsigned>::max()};
}

constexpr EventKey no_limit = end_of(std::numeric_limits<double>::max());
constexpr EventKey never = end_of(infinity);

}  // namespace sim
