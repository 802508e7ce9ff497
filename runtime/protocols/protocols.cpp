#include "runtime/protocols/protocols.h"

#include <algorithm>
#include <array>

namespace sim {
namespace {

constexpr std::array all_protocols{
    Protocol{"sequential", "sequential", false, run_sequential},
    Protocol{"conservative", "conditional", true, run_conditional},
    Protocol{"optimistic", "time-warp", true, run_time_warp},
    Protocol{"conditional", "conditional", true, run_conditional},
    Protocol{"time-warp", "time-warp", true, run_time_warp},
};

}  // namespace

std::span<const Protocol> protocols() { return all_protocols; }

const Protocol* find_protocol(std::string_view name) {
  const auto* found = std::ranges::find(all_protocols, name, &Protocol::name);
  return found == all_protocols.end() ? nullptr : found;
}

}  // namespace sim
