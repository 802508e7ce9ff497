// The maths library picks its routines by the processor, and they round differently in rare cases. A seed must keep its
// numbers, so simc cannot bring routines of its own. It can only notice.
#pragma once

#include <cstdint>

namespace sim {

// A digest of what the library's inexact functions give for many arguments. It takes a few milliseconds, once.
std::uint64_t maths_fingerprint();

}  // namespace sim
