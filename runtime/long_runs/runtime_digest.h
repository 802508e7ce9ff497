// The runtime's part in what the bytes of a saved state mean.
#pragma once

#include <cstdint>

namespace sim {

// Of every source file of the runtime. The build writes this function, so no change can fail to alter it.
std::uint64_t runtime_digest();

}  // namespace sim
