// How much stack the generated functions need, which matters only under a limit on address space.
#pragma once

#include <cstdint>

#include "compiler/semantics/program.h"

namespace simc {

// An estimate, in bytes, for the function that needs most. Small values are not counted.
std::int64_t largest_frame(const Program& program);

}  // namespace simc
